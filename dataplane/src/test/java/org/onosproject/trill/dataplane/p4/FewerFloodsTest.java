package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onlab.packet.MacAddress.BROADCAST;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.ADVERTISEMENT;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.REPLY;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.REQUEST;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.SOLICITATION;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.SOLICITED;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.arp;
import static org.onosproject.trill.dataplane.openflow.FewerFloods.nd;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.device;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.FewerFloods;
import org.onosproject.trill.dataplane.openflow.Mirrors;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

/** ARP suppression and stations on demand, in both data planes. Only one of two labels has them. */
class FewerFloodsTest {
    private static final Label RED = Label.fine(100, 7);
    private static final Label BLUE = Label.fine(100, 8);
    private static final ConnectPoint HERE = port(0, 1);
    private static final ConnectPoint BESIDE = port(0, 2);
    private static final ConnectPoint THERE = port(1, 1);
    private static final MacAddress ALICE = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress BOB = MacAddress.valueOf("02:00:00:00:00:02");
    private static final MacAddress CAROL = MacAddress.valueOf("02:00:00:00:00:03");

    @Nested
    class OnOpenFlow extends Cases {
        @Override
        void install(int index, List<PlanEntry> plan) {
            campus.at(index).install(plan);
        }

        @Override
        void setLeased(boolean leased) {
            campus.at(0).setLeased(leased);
        }

        @Override
        Walk send(Packet frame) {
            return campus.send(HERE, frame);
        }

        @Override
        Walk send(PacketOut frame) {
            return campus.send(frame);
        }
    }

    @Nested
    class OnP4 extends Cases {
        private final P4Campus p4 = new P4Campus(campus);

        @Test
        void theLeaseLastsAsLongAsThePlanSays() {
            assertThat(P4Program.LEASE_MICROSECONDS).isEqualTo(PacketOut.LEASE_SECONDS * 1_000_000);
        }

        @Override
        void install(int index, List<PlanEntry> plan) {
            p4.interval = 1000;
            p4.at(index).install(plan);
        }

        @Override
        void setLeased(boolean leased) {
            p4.setLeased(device(0), leased);
        }

        @Override
        Walk send(Packet frame) {
            return p4.send(HERE, frame);
        }

        @Override
        Walk send(PacketOut frame) {
            return p4.send(frame);
        }
    }

    abstract static class Cases {
        final SimulatedCampus campus = new SimulatedCampus();

        Cases() {
            campus.addSwitch(1, false);
            campus.addSwitch(2, false);
            campus.connect(0, 1, false);
        }

        abstract void install(int index, List<PlanEntry> plan);

        abstract void setLeased(boolean leased);

        abstract Walk send(Packet frame);

        abstract Walk send(PacketOut frame);

        @BeforeEach
        void attach() {
            for (ConnectPoint port : List.of(HERE, BESIDE, THERE)) {
                campus.attach(port, 10, true, RED);
                campus.attach(port, 20, false, BLUE);
            }
            campus.planner.putStation(RED, ALICE, Endpoint.of(HERE, 10));
            campus.planner.putStation(BLUE, ALICE, Endpoint.of(HERE, 20));
            campus.planner.putStation(RED, BOB, Endpoint.of(THERE, 10));
            campus.planner.putStation(BLUE, BOB, Endpoint.of(THERE, 20));
            install();
        }

        private void install() {
            campus.install();
            for (int index = 0; index < 2; index++) {
                install(
                        index,
                        FewerFloods.addTo(campus.entries(device(index)), RED::equals, RED::equals));
            }
            setLeased(true);
        }

        private void change(Attachment.Gate gate, EndpointConfig config) {
            campus.attach(
                    ImmutableAttachment.of(Endpoint.of(HERE, 10), RED, true, Map.of(), gate)
                            .withConfig(config));
            install();
        }

        private static List<Packet> requests(int sender) {
            return List.of(
                    arp(BROADCAST, ALICE, REQUEST, sender),
                    nd(SOLICITED, ALICE, SOLICITATION, sender));
        }

        private static List<Punt.Reason> reasons(Walk walk) {
            return walk.punts.stream().map(Punt::reason).collect(toImmutableList());
        }

        private static void assertPunted(Walk walk, Punt.Reason reason, Packet frame) {
            assertThat(reasons(walk)).containsExactly(reason);
            Packet punted = Packet.parse(walk.punts.get(0).frame());
            assertThat(punted.tags.size()).isLessThan(2);
            assertThat(punted.tags).allMatch(tag -> (tag & 0xFFF) == 10);
            punted.tags.clear();
            assertThat(punted).hasToString(frame.toString());
        }

        @Test
        void aRequestIsPuntedInPlaceOfAFloodAndFloodedOnceWhenItIsReleased() {
            for (Packet request : requests(1)) {
                Walk walk = send(request);

                assertThat(walk.copies).isEmpty();
                assertThat(walk.deliveries).isEmpty();
                assertPunted(walk, Punt.Reason.ADDRESS_REQUEST, request);

                Walk released = send(PacketOut.release(HERE, walk.punts.get(0).frame()));

                assertThat(released.punts).isEmpty();
                assertThat(released.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
                released.deliveries.forEach(
                        each -> assertThat(each.getValue()).hasToString(request.toString()));
            }
        }

        @Test
        void requestsAreFloodedOnceTheLeaseHasRunOut() {
            setLeased(false);

            for (Packet request : requests(1)) {
                Walk walk = send(request);

                assertThat(walk.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
                assertThat(reasons(walk)).doesNotContain(Punt.Reason.ADDRESS_REQUEST);
            }
        }

        @Test
        void duplicateAddressDetectionIsFloodedAndCopied() {
            for (Packet request : requests(0)) {
                Walk walk = send(request);

                assertThat(walk.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
                assertPunted(walk, Punt.Reason.LEARN, request);
            }
        }

        @Test
        void answersAreForwardedAndCopiedWhole() {
            for (Packet answer :
                    List.of(arp(BOB, ALICE, REPLY, 1), nd(BOB, ALICE, ADVERTISEMENT, 1))) {
                Walk walk = send(answer);

                assertThat(walk.receivers()).containsExactly(THERE);
                assertPunted(walk, Punt.Reason.LEARN, answer);
            }
        }

        @Test
        void anAnswerToTheControllerReachesNoStation() {
            Packet answer = arp(AddressMessage.QUERIER, ALICE, REPLY, 1);

            Walk walk = send(answer);

            assertThat(walk.deliveries).isEmpty();
            assertPunted(walk, Punt.Reason.HANDLE, answer);
        }

        @Test
        void anotherLabelOfThePortIsFloodedAndNotCopied() {
            for (Packet frame :
                    List.of(nd(SOLICITED, ALICE, SOLICITATION, 1), arp(CAROL, ALICE, REPLY, 1))) {
                Walk walk = send(frame.tag(0, 20));

                assertThat(walk.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
                assertThat(walk.punts).isEmpty();
            }
        }

        @Test
        void bindingsAndStormControlHoldBackRequestsButNotTheControllersQueries() {
            for (EndpointConfig guard :
                    List.of(
                            ImmutableEndpointConfig.builder().addMacs(CAROL).build(),
                            ImmutableEndpointConfig.builder()
                                    .stormControl(
                                            ImmutableStormControl.builder()
                                                    .broadcast(0)
                                                    .multicast(0)
                                                    .build())
                                    .build())) {
                change(Attachment.Gate.OPEN, guard);

                for (Packet request : requests(1)) {
                    Walk walk = send(request);
                    assertThat(walk.punts).isEmpty();
                    assertThat(walk.deliveries).isEmpty();

                    request.source = AddressMessage.QUERIER;
                    assertThat(
                                    send(PacketOut.release(HERE, request.tag(0, 10).bytes()))
                                            .receivers())
                            .containsExactlyInAnyOrder(BESIDE, THERE);
                }
            }
        }

        @Test
        void aGateThatHasShutReleasesNothing() {
            Punt punt = Iterables.getOnlyElement(send(requests(1).get(0)).punts);

            change(Attachment.Gate.SHUT, EndpointConfig.defaults());

            assertThat(send(PacketOut.release(HERE, punt.frame())).deliveries).isEmpty();
        }

        @Test
        void aMirrorCopiesAReleasedRequestOnlyWhenItArrives() {
            campus.planner.setMirrors(
                    ImmutableSetMultimap.of(
                            device(0),
                            ImmutableMirror.of(
                                    HERE.port(), 0, false, Direction.IN, Mirrors.TARGET)));
            install();

            Walk walk = send(requests(1).get(0));
            Walk released = send(PacketOut.release(HERE, walk.punts.get(0).frame()));

            assertThat(Mirrors.copied(walk)).hasSize(1);
            assertThat(released.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
        }

        @Test
        void aPingToAnAddressWithoutAnEntryIsAnsweredAndNotCopied() {
            byte[] ping = Packet.of(CAROL, OamFrame.FIRST_SOURCE, Packet.IPV4).bytes();

            Walk walk =
                    send(
                            ImmutablePacketOut.of(
                                            new ConnectPoint(device(0), PortNumber.TABLE), ping)
                                    .withInPort(HERE.port()));

            assertThat(walk.deliveries).isEmpty();
            assertThat(reasons(walk))
                    .containsExactlyInAnyOrder(
                            Punt.Reason.OAM_ANSWER, Punt.Reason.OAM_HOP, Punt.Reason.OAM_ANSWER);
        }

        @Test
        void unicastIsCopiedOnlyIfTheSwitchHasNoEntryForItsDestination() {
            Packet unknown = Packet.of(CAROL, ALICE, Packet.IPV4);
            Walk walk = send(unknown);
            assertThat(walk.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
            assertPunted(walk, Punt.Reason.LEARN, unknown);

            for (MacAddress to : List.of(FewerFloods.NOWHERE, BROADCAST, SOLICITED)) {
                walk = send(Packet.of(to, ALICE, Packet.IPV4));
                assertThat(walk.receivers()).containsExactlyInAnyOrder(BESIDE, THERE);
                assertThat(walk.punts).isEmpty();
            }

            walk = send(Packet.of(BOB, ALICE, Packet.IPV4));
            assertThat(walk.receivers()).containsExactly(THERE);
            assertThat(walk.punts).isEmpty();
        }
    }
}
