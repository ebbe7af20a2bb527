package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** A server speaks LACP at the fast rate on the switch's port 1, while nodes come and go. */
class BondKeepaliveTest {
    /** The cookie of the rules that pass control frames to the controller. */
    private static final long CONTROL_COOKIE = 0x7A10L << 32;

    private static final int ACTOR_AT = 16;
    private static final int PARTNER_AT = 36;
    private static final int INFO_LENGTH = 15;
    private static final int ACTOR_STATE_AT = 32;
    private static final int SHORT_TIMEOUT = 0x02;
    private static final int IN_USE = 0x38;

    /** The server gives up after 3 s, and the rest is for delays that the simulation lacks. */
    private static final long LONGEST_GAP = 1500;

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode first = cluster.nodes.get(0);
    private final FakeNode second = cluster.nodes.get(1);
    private final FakeNode third = cluster.nodes.get(2);
    private final List<Heard> heard = new ArrayList<>();
    private byte[] latest = new byte[124];
    private int serverState = 0x3F;

    @BeforeEach
    void startServer() {
        for (FakeNode node : cluster.nodes) {
            node.connection.packetOutListeners.add(
                    (port, frame) -> {
                        if (port == 1) {
                            latest = frame;
                            heard.add(new Heard(node, time.now(), frame));
                        }
                    });
        }
        speak();
    }

    private void speak() {
        ByteBuffer pdu = ByteBuffer.allocate(124);
        pdu.putInt(0x0180_C200).putInt(0x0002_0200).putInt(0x0000_0099).putInt(0x8809_0101);
        pdu.putShort((short) 0x0114).putShort((short) 100).putShort((short) 0x0200).putInt(0x99);
        pdu.putShort((short) 7).putShort((short) 100).putShort((short) 1).put((byte) serverState);
        pdu.position(PARTNER_AT).putShort((short) 0x0214).put(latest, ACTOR_AT + 2, INFO_LENGTH);
        pdu.putShort(PARTNER_AT + 20, (short) 0x0310);
        cluster.nodes.forEach(
                node -> node.southbound.packetIn(FakeSwitch.PORT, pdu.array(), CONTROL_COOKIE));
        time.after(1000, this::speak);
    }

    private void start(FakeNode leader, FakeNode master) {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(leader);
        time.runUntil(() -> isInUse(latest));
        time.run(3000);
        heard.subList(0, heard.size() - 1).clear();
    }

    private static boolean isInUse(byte[] frame) {
        return (frame[ACTOR_STATE_AT] & IN_USE) == IN_USE;
    }

    private long longestGap() {
        long longest = time.now() - Iterables.getLast(heard).time;
        for (int i = 1; i < heard.size(); i++) {
            longest = Math.max(longest, heard.get(i).time - heard.get(i - 1).time);
        }
        return longest;
    }

    private void assertTheBondNoticedNothing() {
        assertThat(longestGap()).isLessThan(LONGEST_GAP);
        assertThat(heard).allMatch(each -> Arrays.equals(each.frame, heard.get(0).frame));
    }

    private Stream<FakeNode> sendersSince(long since) {
        return heard.stream().filter(each -> each.time > since).map(each -> each.node).distinct();
    }

    private static void cutOff(FakeNode node, boolean cut) {
        node.messaging.cutOff = cut;
        node.beforeStorageCall =
                call -> {
                    if (cut) {
                        throw new StorageException.Timeout();
                    }
                };
    }

    @Test
    void onlyTheMasterSendsWhileAllIsWell() {
        start(first, third);
        time.run(10_000);

        assertThat(sendersSince(0)).containsExactly(third);
        assertThat(longestGap()).isLessThanOrEqualTo(450);
        assertThat(heard).hasSizeLessThan(40);
    }

    @Test
    void aPartnerAtTheSlowRateGetsFewFrames() {
        serverState &= ~SHORT_TIMEOUT;
        start(first, third);
        first.threads.pause();
        time.run(100_000);

        assertThat(longestGap()).isLessThan(31_000);
        assertThat(heard).hasSizeLessThan(8);
    }

    @Test
    void theMasterGoesOnWithoutALeader() {
        start(first, third);
        first.threads.pause();
        time.run(20_000);
        cluster.elect(second);
        cluster.converge(second);
        time.run(10_000);

        assertTheBondNoticedNothing();
        assertThat(sendersSince(0)).containsExactly(third);
    }

    @Test
    void oneStandbyStepsInUntilThereIsAMasterAgain() {
        start(first, first);
        first.threads.pause();
        long died = time.now();
        time.run(20_000);
        assertThat(sendersSince(died)).containsExactly(second);

        third.southbound.pollsStopped = true;
        cluster.connect(third);
        cluster.elect(second);
        long replaced = time.now();
        time.run(8000);
        third.southbound.pollsStopped = false;
        cluster.converge(second);
        time.run(10_000);

        assertTheBondNoticedNothing();
        assertThat(sendersSince(replaced + 500)).containsExactly(third);
    }

    @Test
    void aLeaderThatLosesTheMasterKeepsTheBond() {
        start(first, third);
        third.threads.pause();
        time.run(8000);
        cluster.connect(second);
        cluster.converge(first);
        time.run(10_000);

        assertTheBondNoticedNothing();
    }

    @Test
    void theLastNodeKeepsTheBond() {
        start(first, second);
        first.threads.pause();
        second.threads.pause();
        time.run(20_000);

        assertTheBondNoticedNothing();
    }

    @Test
    void theNodesKeepTheBondWithoutTheStorage() {
        start(first, second);
        for (FakeNode node : cluster.nodes) {
            cutOff(node, true);
            node.messaging.cutOff = false;
        }
        time.run(20_000);

        assertTheBondNoticedNothing();
    }

    @Test
    void aMasterThatIsCutOffFallsSilentBeforeItIsReplacedAndStaysSo() {
        start(first, first);
        first.connection.staleRole = RoleState.MASTER;
        cutOff(first, true);
        long cut = time.now();
        time.run(2500);
        cluster.connect(third);
        cluster.elect(third);
        time.run(20_000);
        cutOff(first, false);
        time.run(10_000);

        assertTheBondNoticedNothing();
        assertThat(sendersSince(cut + 1000)).doesNotContain(first);
    }

    @Test
    void aNodeThatWakesUpSendsNoFrameThatIsOutOfDate() {
        start(first, first);
        byte[] old = latest;
        first.threads.pause();
        cluster.connect(second);
        cluster.elect(second);
        cluster.converge(second);
        serverState &= ~0x20;
        time.runUntil(() -> !Arrays.equals(latest, old));
        heard.clear();

        first.connection.staleRole = RoleState.MASTER;
        first.threads.resume();
        time.run(1000);
        first.connection.staleRole = null;
        second.threads.pause();
        long died = time.now();
        time.run(10_000);

        assertThat(sendersSince(died)).contains(first);
        assertThat(longestGap()).isLessThan(LONGEST_GAP);
        assertThat(heard).noneMatch(each -> Arrays.equals(each.frame, old));
    }

    private static final class Heard {
        final FakeNode node;
        final long time;
        final byte[] frame;

        Heard(FakeNode node, long time, byte[] frame) {
            this.node = node;
            this.time = time;
            this.frame = frame;
        }
    }
}
