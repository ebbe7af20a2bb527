package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.PacketProgrammable;
import org.onosproject.trill.app.cluster.SwitchStatus;
import p4.v1.P4RuntimeOuterClass.Entity;

/** Switches that run another program than ours, as after an upgrade. */
class P4ReloadTest extends P4Fixture {
    /**
     * Both switches run an earlier program, each under its own master. Gives that of the second.
     */
    private P4Master upgrade() {
        master.becomeMaster(s2, 1);
        master.install(s2, OPEN);
        master.stop();
        s1.runAnotherProgram();
        s2.runAnotherProgram();
        master = node("onos-1");
        P4Master other = node("onos-2");
        master.becomeMaster(s1, 2);
        time.runUntil(() -> s1.loads == 2);
        other.becomeMaster(s2, 2);
        return other;
    }

    @Test
    void aChangedProgramIsReloadedAndRefilledOneSwitchAtATime() {
        Map<Entity, Entity> filled = Map.copyOf(s1.entities);
        P4Master other = upgrade();
        time.run(60_000);
        assertThat(master.status(s1).restarted()).as("its ports must listen again").isFalse();
        assertThat(s2.loads).as("while the first is empty").isEqualTo(1);
        assertThat(other.problems(s2)).containsExactly("program-outdated");
        assertThat(other.session(s2.id).unreadFor())
                .as("what makes a master give up")
                .isLessThan(2000);

        master.install(s1, OPEN);
        assertThat(s1.entities).isEqualTo(filled);
        assertThat(s1.hidden).as("groups that send each copy twice").isEmpty();
        other.install(s2, OPEN);
        assertThat(List.of(s1.loads, s2.loads)).containsOnly(2);
        assertThat(s2.entries(GATES)).isNotEmpty();
        assertThat(other.problems(s2)).isEmpty();
    }

    @Test
    void aSwitchThatANewSessionFindsEmptyKeepsTheTurnWhileItsPortsListen() {
        upgrade();
        master.reopen(s1);
        time.runUntil(() -> master.status(s1).restarted());
        master.install(s1, OPEN);
        time.run(P4Master.HOLDING_TIME);

        assertThat(s2.loads).isEqualTo(1);
        time.runUntil(() -> s2.loads == 2);
    }

    @Test
    void aSwitchThatComesBackEmptyWithAnotherProgramHasRestarted() {
        s1.runAnotherProgram();
        s1.entities.clear();
        master.reopen(s1);
        time.runUntil(() -> master.status(s1).state() == SwitchStatus.State.READY);

        assertThat(s1.loads).isEqualTo(2);
        assertThat(master.status(s1).restarted()).isTrue();
    }

    @Test
    void noFrameIsExchangedWithAnotherProgram() {
        P4Master other = upgrade();
        time.run(1000);
        InboundPacket punt =
                new DefaultInboundPacket(
                        new ConnectPoint(s2.id, PORT),
                        null,
                        ByteBuffer.allocate(64),
                        Optional.of(1L));
        other.onos.behaviour(s2.id, PacketProgrammable.class).emit(frame(s2));
        assertThat(s2.framesSent).isZero();
        assertThat(other.session(s2.id).receive(punt)).isEmpty();

        master.install(s1, OPEN);
        other.install(s2, OPEN);
        other.onos.behaviour(s2.id, PacketProgrammable.class).emit(frame(s2));
        assertThat(s2.framesSent).isEqualTo(1);
        assertThat(other.session(s2.id).receive(punt)).isPresent();
    }

    @Test
    void theTurnPassesToANewMasterOfTheSwitchAndEndsIfTheSwitchHasGone() {
        upgrade();
        master.stop();
        master = node("onos-3");
        master.becomeMaster(s1, 3);
        time.run(60_000);
        assertThat(s2.loads).isEqualTo(1);

        master.stop();
        time.runUntil(() -> s2.loads == 2);
        assertThat(s1.loads).isEqualTo(2);
    }
}
