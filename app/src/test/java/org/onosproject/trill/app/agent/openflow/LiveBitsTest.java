package org.onosproject.trill.app.agent.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.app.compat.ImmutableSwitchPort;
import org.onosproject.trill.app.compat.SwitchPort;

class LiveBitsTest {
    private static final PortNumber TRUNK = PortNumber.portNumber(1);

    private final Set<PortNumber> withBfd = new HashSet<>();
    private final Set<PortNumber> clear = new HashSet<>();
    private final Queue<Runnable> packetIns = new ArrayDeque<>();
    private int portCount = 2;
    private LiveBits bits = create(true);

    /** What the session last read. It reads only when it is told of a change. */
    private List<SwitchPort> ports = List.of();

    private LiveBits create(boolean setsBits) {
        return new LiveBits(setsBits, this::send, port -> read());
    }

    private void send(PortNumber port, long test, boolean withEnd) {
        if (!withBfd.contains(port)) {
            packetIns.add(() -> bits.returned(port, test, false));
        }
        if (withEnd) {
            packetIns.add(() -> bits.returned(port, test, true));
        }
    }

    private void read() {
        ports =
                bits.interpret(
                        LongStream.rangeClosed(1, portCount)
                                .mapToObj(PortNumber::portNumber)
                                .map(
                                        number ->
                                                ImmutableSwitchPort.of(
                                                                number,
                                                                "",
                                                                MacAddress.ZERO,
                                                                true,
                                                                0)
                                                        .withLive(!clear.contains(number)))
                                .collect(toImmutableList()));
    }

    private void answer() {
        while (!packetIns.isEmpty()) {
            packetIns.remove().run();
        }
    }

    private void round() {
        bits.startRound(true);
        answer();
    }

    private void clearTrunk() {
        clear.add(TRUNK);
        bits.reported(TRUNK);
        read();
    }

    private SwitchPort trunk() {
        return ports.get(0);
    }

    @Test
    void aClearBitCountsAtOnceOnAPortWithBfd() {
        withBfd.add(TRUNK);
        read();
        round();
        assertThat(ports).map(SwitchPort::bfd).containsExactly(true, false);

        clearTrunk();
        assertThat(ports).map(SwitchPort::live).containsExactly(false, true);
    }

    @Test
    void bfdThatIsTurnedOnIsFoundByOneTestAndBfdThatIsTurnedOffByTheNextRound() {
        read();
        round();
        withBfd.add(TRUNK);
        clearTrunk();
        answer();
        assertThat(trunk()).matches(port -> port.bfd() && !port.live());

        withBfd.clear();
        round();
        assertThat(trunk().bfd()).isFalse();
    }

    @Test
    void aSessionThatCameUpBeforeThePortWasReadIsFound() {
        read();
        round();
        withBfd.add(TRUNK);
        bits.reported(TRUNK);
        round();
        assertThat(trunk().bfd()).isTrue();
    }

    @Test
    void withoutBfdAClearBitCountsOnlyAfterAWholeRound() {
        read();
        round();
        clearTrunk();
        round();
        read();
        assertThat(trunk().live()).as("it may be about to lose its carrier").isTrue();
        round();
        assertThat(trunk()).matches(port -> !port.bfd() && !port.live());
    }

    @Test
    void aSwitchWithNoLivePortIsBelievedOnlyIfItIsKnownToSetTheBit() {
        portCount = 1;
        clearTrunk();
        assertThat(trunk().live()).isFalse();

        bits = create(false);
        read();
        bits.startRound(true);
        bits.startRound(true);
        read();
        assertThat(trunk().live()).isTrue();
        assertThat(packetIns).isEmpty();

        portCount = 2;
        read();
        round();
        round();
        assertThat(trunk().live()).isFalse();
    }

    @Test
    void testsAreFewAtATimeAndEndWhenEachPortIsKnown() {
        portCount = 20;
        read();
        bits.startRound(false);
        assertThat(packetIns).as("the switch is not in service").isEmpty();
        for (int expected : List.of(16, 16, 8, 0)) {
            bits.startRound(true);
            assertThat(packetIns).hasSize(expected);
            answer();
        }
    }
}
