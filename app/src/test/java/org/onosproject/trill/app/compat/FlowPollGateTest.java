package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowEventListener;
import org.onosproject.openflow.controller.OpenFlowSession;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.AbstractOpenFlowSwitch;
import org.onosproject.openflow.controller.driver.OpenFlowAgent;
import org.onosproject.trill.app.sim.Simulation;
import org.projectfloodlight.openflow.protocol.OFBadActionCode;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterModFailedCode;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.OFType;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.TableId;

/**
 * The gate and its schedule, under a provider that asks every 5 s and works on each answer for as
 * long as a test says.
 */
class FlowPollGateTest {
    private static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);
    private static final OFFlowStatsEntry RULE =
            OF.buildFlowStatsEntry().setMatch(OF.matchWildcardAll()).build();
    private static final long MINUTE = 60_000;

    private final Simulation time = new Simulation();
    private long stationAge = 5 * MINUTE;
    private final FlowPollSchedule schedule = new FlowPollSchedule(time::now, () -> stationAge);
    private final FlowPollGate gate = new FlowPollGate(schedule);
    private final Set<OpenFlowEventListener> listeners = new CopyOnWriteArraySet<>();
    private final OpenFlowController controller =
            Reflection.newProxy(
                    OpenFlowController.class,
                    (proxy, method, arguments) ->
                            method.getName().equals("addEventListener")
                                    ? listeners.add((OpenFlowEventListener) arguments[0])
                                    : listeners.remove(arguments[0]));
    private int underWay;
    private int mostUnderWay;

    FlowPollGateTest() {
        every(
                1000,
                () -> {
                    gate.retainConnected();
                    gate.release();
                });
    }

    private void every(long millis, Runnable task) {
        time.after(
                millis,
                () -> {
                    task.run();
                    every(millis, task);
                });
    }

    @Test
    void aSmallSwitchIsPolledAsOftenAsOnosAsks() {
        Switch small = new Switch(1, 500, 100).guarded();
        time.run(MINUTE);
        assertThat(small.polls).isEqualTo(12);
    }

    @Test
    void slowPollsPileUpOnlyWithoutTheGate() {
        new Switch(1, 65_000, 20_000).guarded();
        time.run(10 * MINUTE);
        assertThat(mostUnderWay).isEqualTo(1);
        gate.close();
        time.run(MINUTE);
        assertThat(mostUnderWay).isGreaterThan(3);
    }

    @Test
    void theRestGrowsWithTheTimeTakenAndWithTheRules() {
        Switch slow = new Switch(1, 500, 6000).guarded();
        Switch large = new Switch(2, 40_000, 100).guarded();
        time.run(10 * MINUTE);
        assertThat(slow.polls).isBetween(18, 20);
        assertThat(large.polls).isBetween(27, 30);
    }

    @Test
    void largeSwitchesTakeTurnsOnceTheirSizeIsKnown() {
        List<Switch> all =
                IntStream.rangeClosed(1, 8)
                        .mapToObj(number -> new Switch(number, 65_000, 10_000).guarded())
                        .collect(toImmutableList());
        time.run(20_000);
        mostUnderWay = 0;
        time.run(10 * MINUTE);
        assertThat(mostUnderWay).isEqualTo(1);
        assertThat(all).allMatch(each -> each.polls >= 7);
    }

    /** Switches that have had their first polls, whose counts start at zero. */
    private List<Switch> campus(int switches, int rules) {
        List<Switch> all =
                IntStream.rangeClosed(1, switches)
                        .mapToObj(number -> new Switch(number, rules, 10).guarded())
                        .collect(toImmutableList());
        time.run(2 * MINUTE);
        all.forEach(each -> each.polls = 0);
        return all;
    }

    @Test
    void theSwitchesOfALargeCampusTakeTurns() {
        List<Switch> all = campus(50, 2000);
        mostUnderWay = 0;
        time.run(4 * MINUTE);
        assertThat(all).allMatch(each -> each.polls >= 11 && each.polls <= 13);
        assertThat(mostUnderWay).isLessThan(6);
    }

    @Test
    void aRoundTakesAtMostAMinuteAndAQuarterOfTheStationsAge() {
        List<Switch> all = campus(100, 6000);
        time.run(3 * MINUTE + 5000);
        assertThat(all).allMatch(each -> each.polls == 3 || each.polls == 4);
        stationAge = MINUTE;
        all.forEach(each -> each.polls = 0);
        time.run(MINUTE + 5000);
        assertThat(all).allMatch(each -> each.polls >= 4);
    }

    private void awaitPoll(Switch one) {
        for (int before = one.polls; one.polls == before; ) {
            time.run(100);
        }
        time.run(100);
        one.polls = 0;
    }

    private static OFMessage meters(int count) {
        return OF.buildMeterStatsReply()
                .setEntries(Collections.nCopies(count, OF.buildMeterStats().build()))
                .build();
    }

    private static OFMessage groups(int count, OFStatsReplyFlags... flags) {
        OFGroupDescStatsEntry group =
                OF.buildGroupDescStatsEntry().setGroupType(OFGroupType.ALL).build();
        return OF.buildGroupDescStatsReply()
                .setFlags(Set.of(flags))
                .setEntries(Collections.nCopies(count, group))
                .build();
    }

    @Test
    void aSwitchThatMayHaveLostRulesDoesNotWaitForItsTurn() {
        Switch one = campus(100, 3000).get(0);
        awaitPoll(one);
        List.of(meters(2), meters(3), groups(3), groups(2, OFStatsReplyFlags.REPLY_MORE), groups(1))
                .forEach(answer -> gate.handleIncomingMessage(one.getDpid(), answer));
        time.run(10_000);
        assertThat(one.polls).isZero();
        OFMessage refusal =
                OF.errorMsgs()
                        .buildBadActionErrorMsg()
                        .setCode(OFBadActionCode.BAD_OUT_GROUP)
                        .build();
        for (OFMessage sign : List.of(meters(2), groups(2), refusal)) {
            one.polls = 0;
            gate.handleIncomingMessage(one.getDpid(), sign);
            time.run(10_000);
            assertThat(one.polls).isEqualTo(1);
        }
    }

    @Test
    void theListOfASwitchThatAwaitsItsTurnChangesOnlyWithAPollOrAWrite() {
        Switch one = campus(100, 3000).get(0);
        FlowPollSchedule.Reader reader = schedule.newReader(one.device);
        reader.done();
        long before = time.now();
        awaitPoll(one);
        long after = time.now();
        time.run(10_000);
        assertThat(reader.isUnchangedSince(before)).isFalse();
        gate.handleOutgoingMessage(
                one.getDpid(), List.of(OF.buildFlowAdd().setHardTimeout(3).build()));
        assertThat(reader.isUnchangedSince(after)).isTrue();
        gate.handleOutgoingMessage(one.getDpid(), List.of(OF.buildFlowAdd().build()));
        assertThat(reader.isUnchangedSince(after)).isTrue();
        time.run(11_000);
        assertThat(reader.isUnchangedSince(after)).isFalse();
    }

    @Test
    void aSwitchThatIsBeingWrittenGivesUpItsTurnsForAMinute() {
        Switch one = campus(50, 2000).get(0);
        awaitPoll(one);
        OFMessage again =
                OF.errorMsgs()
                        .buildMeterModFailedErrorMsg()
                        .setCode(OFMeterModFailedCode.METER_EXISTS)
                        .build();
        every(1000, () -> gate.handleIncomingMessage(one.getDpid(), again));
        every(
                1000,
                () ->
                        gate.handleOutgoingMessage(
                                one.getDpid(), List.of(OF.buildFlowAdd().build())));
        time.run(58_000);
        assertThat(one.polls).isZero();
        time.run(5000);
        assertThat(one.polls).isEqualTo(1);
    }

    @Test
    void aPollThatWasSentBeforeTheGateIsAwaitedToo() {
        Switch large = new Switch(1, 65_000, 20_000);
        time.run(5000);
        large.guarded();
        time.run(MINUTE);
        assertThat(large.polls).isEqualTo(1);
    }

    @Test
    void aLostAnswerDoesNotStopThePolls() {
        Switch small = new Switch(1, 500, 100).guarded();
        small.answers = false;
        time.run(6000);
        small.answers = true;
        time.run(MINUTE);
        assertThat(small.polls).isGreaterThan(10);
    }

    @Test
    void aReaderGetsEachPollWhenItIsReadyAndWithoutARest() {
        Switch large = new Switch(1, 65_000, 3000).guarded();
        FlowPollSchedule.Reader reader = schedule.newReader(large.device);
        for (int polls = 0; polls < 2; polls++) {
            reader.ready();
            time.run(10_000);
            assertThat(large.polls).isEqualTo(polls);
            reader.ready();
            gate.release();
            assertThat(large.polls).isEqualTo(polls + 1);
            time.run(4000);
        }
        assertThat(reader.busy()).isEqualTo(2 * 3001);
        reader.done();
        time.run(20_000);
        assertThat(large.polls).isEqualTo(2);
        time.run(20_000);
        assertThat(large.polls).isEqualTo(3);
    }

    @Test
    void otherMessagesPassWhileAPollIsHeld() {
        Switch small = new Switch(1, 500, 100).guarded();
        schedule.newReader(small.device);
        OFMessage barrier = OF.buildBarrierRequest().build();
        small.sendMsg(List.of(request(), barrier));
        assertThat(small.others).containsExactly(barrier);
        assertThat(small.polls).isZero();
    }

    private static OFMessage request() {
        return OF.buildFlowStatsRequest()
                .setMatch(OF.matchWildcardAll())
                .setTableId(TableId.ALL)
                .build();
    }

    /** ONOS's own class for a switch, with a session that answers in two parts. */
    private final class Switch extends AbstractOpenFlowSwitch {
        final List<OFMessage> others = new ArrayList<>();
        final DeviceId device;
        final int rules;
        final long work;
        int polls;
        boolean answers = true;

        Switch(int number, int rules, long work) {
            this.rules = rules;
            this.work = work;
            init(new Dpid(number), null, OFVersion.OF_13);
            device = DeviceId.deviceId(Dpid.uri(number));
            role = RoleState.MASTER;
            setAgent(Reflection.newProxy(OpenFlowAgent.class, (proxy, method, arguments) -> null));
            setChannel(
                    Reflection.newProxy(
                            OpenFlowSession.class,
                            (proxy, method, arguments) -> {
                                if (!method.getName().equals("sendMsg")) {
                                    return device.toString();
                                }
                                (arguments[0] instanceof Iterable
                                                ? (Iterable<?>) arguments[0]
                                                : List.of(arguments[0]))
                                        .forEach(message -> take((OFMessage) message));
                                return true;
                            }));
            setConnected(true);
            every(5000, () -> sendMsg(request()));
        }

        Switch guarded() {
            gate.guard(controller, device, this);
            return this;
        }

        private void take(OFMessage message) {
            if (message.getType() != OFType.STATS_REQUEST) {
                others.add(message);
                return;
            }
            polls++;
            if (answers) {
                time.after(1, () -> answer(message.getXid()));
            }
        }

        private void answer(long xid) {
            mostUnderWay = Math.max(mostUnderWay, ++underWay);
            gate.handleIncomingMessage(
                    getDpid(),
                    OF.buildFlowStatsReply()
                            .setXid(xid)
                            .setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE))
                            .setEntries(Collections.nCopies(rules, RULE))
                            .build());
            OFMessage last = OF.buildFlowStatsReply().setXid(xid).build();
            List<OpenFlowEventListener> afterTheProvider = List.copyOf(listeners);
            gate.handleIncomingMessage(getDpid(), last);
            time.after(
                    work,
                    () -> {
                        underWay--;
                        afterTheProvider.forEach(
                                listener -> listener.handleMessage(getDpid(), last));
                    });
        }

        @Override
        public Boolean supportNxRole() {
            return false;
        }

        @Override
        public void startDriverHandshake() {}

        @Override
        public boolean isDriverHandshakeComplete() {
            return true;
        }

        @Override
        public void processDriverHandshakeMessage(OFMessage message) {}
    }
}
