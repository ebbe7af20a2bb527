package org.onosproject.trill.app.agent.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.app.compat.ImmutableSwitchPort;
import org.onosproject.trill.app.compat.SwitchPort;

/**
 * Finds what the LIVE bits of one switch's ports mean, for one session. Only the session's tasks
 * may call it.
 *
 * <p>Fast-failover groups avoid a port that has carrier but is not live. Open vSwitch clears the
 * bit while the port's BFD session is down, but also just before it reports a loss of carrier. So a
 * clear bit counts at once only on a port that has BFD, and on any other if it lasts. OpenFlow does
 * not say which ports have BFD, so {@link BfdTests} finds that out.
 */
final class LiveBits {
    /**
     * Sends a port's BFD test frame, and after it the frame that ends the test, if that is asked.
     */
    interface Tester {
        void send(PortNumber port, long test, boolean withEnd);
    }

    /** A test costs two packet-ins, which share the switch's queue with Hellos and probes. */
    private static final int TESTS_IN_A_ROUND = 8;

    private static final int URGENT_TESTS_IN_A_ROUND = 16;

    /** A bit that is clear in this many rounds has been clear for a whole one. */
    private static final int LASTING_ROUNDS = 2;

    private static final class State {
        boolean up;
        boolean clear;
        int roundsClear;
        boolean bfd;

        // The numbers of tests: the last sent, the first that is wanted, and the last answered.
        long sent;
        long wanted = 1;
        long decided;

        boolean isUndecided() {
            return decided < wanted;
        }
    }

    private final Tester tester;
    private final Consumer<PortNumber> changed;
    private final Map<PortNumber, State> states = new LinkedHashMap<>();
    private boolean setsBits;
    private boolean inService;
    private long tests;
    private int urgentTests;

    /**
     * @param setsBits whether the switch is known to set the bit. Some never do, so any other must
     *     first show a port that is live.
     * @param changed hears of a port that must be read again
     */
    LiveBits(boolean setsBits, Tester tester, Consumer<PortNumber> changed) {
        this.setsBits = setsBits;
        this.tester = tester;
        this.changed = changed;
    }

    /** Takes all the ports with their bits as they are, and gives what the leader is to know. */
    List<SwitchPort> interpret(List<SwitchPort> ports) {
        setsBits |= ports.stream().anyMatch(SwitchPort::live);
        boolean first = states.isEmpty();
        states.keySet().retainAll(ports.stream().map(SwitchPort::number).collect(toImmutableSet()));
        return ports.stream().map(port -> interpret(port, first)).collect(toImmutableList());
    }

    private SwitchPort interpret(SwitchPort port, boolean first) {
        State state = states.computeIfAbsent(port.number(), number -> new State());
        boolean clear = setsBits && port.up() && !port.live();
        if (clear && !state.clear) {
            state.roundsClear = first ? LASTING_ROUNDS : 0;
            if (!state.bfd && inService && urgentTests++ < URGENT_TESTS_IN_A_ROUND) {
                state.wanted = tests + 1;
                test(port.number(), state);
            }
        }
        state.up = port.up();
        state.clear = clear;
        return ImmutableSwitchPort.copyOf(port)
                .withBfd(state.bfd)
                .withLive(!(clear && (state.bfd || state.roundsClear >= LASTING_ROUNDS)));
    }

    /** The switch has reported a change of the port, as it does when BFD is turned on. */
    void reported(PortNumber port) {
        State state = states.get(port);
        if (state != null && !state.bfd) {
            state.wanted = tests + 1;
        }
    }

    /**
     * Call it every few seconds. The ports that have BFD are tested again and again, because the
     * switch reports nothing when BFD is turned off on a live port.
     */
    void startRound(boolean serving) {
        inService = serving;
        urgentTests = 0;
        states.forEach(
                (port, state) -> {
                    if (state.clear && ++state.roundsClear == LASTING_ROUNDS) {
                        changed.accept(port);
                    }
                });
        if (inService && setsBits) {
            states.entrySet().stream()
                    .filter(each -> each.getValue().up && !each.getKey().isLogical())
                    .filter(each -> each.getValue().bfd || each.getValue().isUndecided())
                    .sorted(comparing(each -> each.getValue().sent))
                    .limit(TESTS_IN_A_ROUND)
                    .forEachOrdered(each -> test(each.getKey(), each.getValue()));
        }
    }

    private void test(PortNumber port, State state) {
        state.sent = ++tests;
        tester.send(port, state.sent, !state.bfd);
    }

    /** A frame of a test has come back. If the first to do so is its end, BFD took the other. */
    void returned(PortNumber port, long test, boolean end) {
        State state = states.get(port);
        if (state == null || test > state.sent || test <= state.decided) {
            return;
        }
        state.decided = test;
        if (state.bfd != end) {
            state.bfd = end;
            changed.accept(port);
        }
    }
}
