package org.onosproject.trill.app.agent.p4;

import static com.google.common.base.Preconditions.checkState;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.app.store.ReloadTurn;

/**
 * Gives our program to a switch that runs another, when the cluster's {@link ReloadTurn} has come
 * to it. The turn lasts until the switch is back in service, so a program that does not work
 * empties only one switch.
 */
final class ProgramReload {
    /** The time that a refilled switch gets to show that its trunks work. */
    private static final long MARGIN = 2000;

    private final DeviceId device;
    private final ReloadTurn turn;
    private final LongSupplier clock;
    private final LongSupplier holdingTime;
    private volatile boolean hasTurn;
    private volatile boolean replacedEntries;
    private volatile @Nullable DeviceId awaited;
    private volatile long firstInStep;
    private volatile boolean inStep;

    /**
     * @param holdingTime in milliseconds
     */
    ProgramReload(DeviceId device, ReloadTurn turn, LongSupplier clock, LongSupplier holdingTime) {
        this.device = device;
        this.turn = turn;
        this.clock = clock;
        this.holdingTime = holdingTime;
    }

    /** It blocks. Gives whether the switch now runs our program. */
    boolean advance(P4RuntimeSwitch target, BooleanSupplier isStillMaster) {
        P4RuntimeSwitch.Running running = target.running();
        if (running == P4RuntimeSwitch.Running.OTHER && turn.take(device)) {
            hasTurn = true;
            awaited = null;
            replacedEntries = target.hasEntries();
            checkState(isStillMaster.getAsBoolean(), "this node is no longer the master");
            target.load();
            return true;
        }
        awaited = running == P4RuntimeSwitch.Running.OTHER ? turn.holder().orElse(awaited) : null;
        // An earlier session may have loaded it.
        hasTurn = running == P4RuntimeSwitch.Running.OURS && turn.renew(device);
        return running == P4RuntimeSwitch.Running.OURS;
    }

    /** Whether this session has loaded the program into a switch that had entries. */
    boolean hasReplacedEntries() {
        return replacedEntries;
    }

    /** The switch whose turn this one waits for. */
    Optional<DeviceId> awaited() {
        return Optional.ofNullable(awaited);
    }

    /** Hears whether the switch holds all of its plan. */
    void setInStep(boolean holdsPlan) {
        firstInStep = holdsPlan && firstInStep == 0 ? clock.getAsLong() : firstInStep;
        inStep = holdsPlan;
    }

    /** Renews or ends the turn, if this switch has it. It blocks. */
    void maintain() {
        if (!hasTurn) {
            return;
        }
        // Any other switch that was found empty counts as restarted, and its ports listen first.
        long listening = replacedEntries ? 0 : holdingTime.getAsLong();
        if (inStep && clock.getAsLong() - firstInStep >= listening + MARGIN) {
            turn.release(device);
            hasTurn = false;
        } else {
            hasTurn = turn.renew(device);
        }
    }
}
