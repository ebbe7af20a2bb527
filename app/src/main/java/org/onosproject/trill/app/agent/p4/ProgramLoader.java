package org.onosproject.trill.app.agent.p4;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.onosproject.net.DeviceId;
import org.onosproject.net.behaviour.PiPipelineProgrammable;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.onosproject.net.pi.model.PiPipeconf;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers ONOS's pipeconf watchdog. It loads our program only into a switch that says that it has
 * none. A switch with another program counts as ready, since its session must reload it in turn.
 */
final class ProgramLoader extends AbstractHandlerBehaviour implements PiPipelineProgrammable {
    private static final Logger LOG = LoggerFactory.getLogger(ProgramLoader.class);

    private final P4Runtime runtime;
    private final Function<DeviceId, OptionalLong> ownTerm;

    /**
     * @param ownTerm gives the term of a switch's mastership, if this node is its master
     */
    ProgramLoader(P4Runtime runtime, Function<DeviceId, OptionalLong> ownTerm) {
        this.runtime = runtime;
        this.ownTerm = ownTerm;
    }

    @Override
    public CompletableFuture<Boolean> isPipeconfSet(PiPipeconf pipeconf) {
        // The watchdog goes on to the other call, which asks the switch.
        return CompletableFuture.completedFuture(false);
    }

    @Override
    public CompletableFuture<Boolean> setPipeconf(PiPipeconf pipeconf) {
        DeviceId device = data().deviceId();
        try {
            OptionalLong term = ownTerm.apply(device);
            P4RuntimeSwitch target = runtime.reach(device, term.orElse(0));
            boolean empty = target.running() == P4RuntimeSwitch.Running.NONE;
            if (empty && term.isPresent()) {
                target.load();
            }
            return CompletableFuture.completedFuture(!empty || term.isPresent());
        } catch (RuntimeException e) {
            LOG.warn("{} is not ready: {}", device, e.toString());
            return CompletableFuture.completedFuture(false);
        }
    }

    @Override
    public Optional<PiPipeconf> getDefaultPipeconf() {
        return Optional.empty();
    }
}
