package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.OpenFlowAgent;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeConnection;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterStats;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.OFVersion;

class MeterRepliesTest {
    private static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);

    private final List<OFMessage> passed = new ArrayList<>();
    private final MeterReplies replies = new MeterReplies();
    private final FakeCluster cluster = new FakeCluster();
    private final FakeConnection connection = cluster.nodes.get(0).connection;

    @BeforeEach
    void connect() {
        connection.setAgent(
                Reflection.newProxy(
                        OpenFlowAgent.class,
                        (proxy, method, arguments) -> passed.add((OFMessage) arguments[1])));
        connection.init(new Dpid(1), null, OFVersion.OF_13);
        connection.setRoleHandler(
                Reflection.newProxy(
                        org.onosproject.openflow.controller.driver.RoleHandler.class,
                        (proxy, method, arguments) -> false));
        connection.setRole(RoleState.MASTER);
        replies.guard(connection);
        replies.guard(connection);
    }

    private void answer(long xid, long meter, OFStatsReplyFlags... flags) {
        connection.handleMessage(
                OF.buildMeterStatsReply()
                        .setXid(xid)
                        .setFlags(Set.of(flags))
                        .setEntries(List.of(OF.buildMeterStats().setMeterId(meter).build()))
                        .build());
    }

    private List<List<Long>> answers() {
        return Lists.transform(
                passed,
                message ->
                        Lists.transform(
                                ((OFMeterStatsReply) message).getEntries(),
                                OFMeterStats::getMeterId));
    }

    @Test
    void onosGetsEachAnswerWholeAndNothingOfOneThatWasCutOff() {
        answer(1, 9, OFStatsReplyFlags.REPLY_MORE);
        answer(2, 1, OFStatsReplyFlags.REPLY_MORE);
        answer(2, 2, OFStatsReplyFlags.REPLY_MORE);
        answer(2, 3);
        answer(2, 4);

        assertThat(answers()).containsExactly(List.of(1L, 2L, 3L), List.of(4L));
    }

    @Test
    void aConnectionThatIsGivenBackPassesThePartsAgain() {
        replies.close();
        answer(1, 1, OFStatsReplyFlags.REPLY_MORE);

        assertThat(answers()).containsExactly(List.of(1L));
    }
}
