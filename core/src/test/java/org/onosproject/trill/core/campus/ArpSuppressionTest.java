package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.campus.AddressHosts.VLAN;

import com.google.common.collect.ImmutableSet;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.campus.AddressHosts.Host;
import org.onosproject.trill.core.packet.AddressFrames;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.sim.Bond;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class ArpSuppressionTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final String V4 = "10.0.0.2";
    private static final String V6 = "2001:db8::2";
    private static final IpAddress IP = IpAddress.valueOf(V4);
    private static final long CHECK = AddressChecks.DURATION + 2 * Campus.TICK;

    private final Network net = new Network();
    private final SimPort near = net.edge(1);
    private final SimPort far = net.edge(2);
    private final SimPort third = net.edge(3);
    private final List<SimPort> blue = List.of(net.edge(1), net.edge(2));
    private final List<List<SimPort>> trunks = List.of(net.cable(1, 2), net.cable(2, 3));
    private final AddressHosts hosts = new AddressHosts(net);
    private final Host asker = host(near, 1, "10.0.0.1", "2001:db8::1");
    private final Host owner = host(far, 2, V4, V6);
    private final Host other = host(third, 3, "10.0.0.3", "2001:db8::3");

    @BeforeEach
    void suppress() {
        net.config.tenant(RED, VLAN, near, far, third);
        net.config.tenant(BLUE, VLAN, blue.get(0), blue.get(1));
        net.config.change(config -> config.withArpSuppression(ImmutableSet.of(RED, BLUE)));
        settle();
    }

    private Host host(SimPort port, int number, String... addresses) {
        Host host = hosts.add(port, Frames.station(number));
        List.of(addresses).forEach(address -> host.addresses.add(IpAddress.valueOf(address)));
        return host;
    }

    private void settle() {
        net.converge();
        hosts.run(2500);
    }

    private void know(Host... known) {
        List.of(known).forEach(Host::announce);
        hosts.run(CHECK);
        hosts.floods.clear();
    }

    private BindingView binding(IpAddress ip) {
        return net.views().bindings(ImmutableQuery.builder().label(RED).build()).items().stream()
                .filter(each -> each.ip().equals(ip.toString()))
                .findAny()
                .orElseThrow();
    }

    private String state(Label label) {
        Query query = ImmutableQuery.builder().label(label).build();
        return net.views().labels(query).items().get(0).arpSuppression();
    }

    private void assertAnswers(Host from, IpAddress ip, boolean flooded, Host... owners) {
        hosts.floods.clear();
        assertThat(from.ask(ip))
                .extracting(AddressMessage::senderMac)
                .containsExactlyInAnyOrder(
                        List.of(owners).stream().map(each -> each.mac).toArray(MacAddress[]::new));
        assertThat(hosts.floods.stream().filter(frame -> frame.source().equals(from.mac)))
                .hasSize(flooded ? 1 : 0);
    }

    private void assertSuppressed(IpAddress ip, Host by) {
        assertAnswers(asker, ip, false, by);
        assertThat(hosts.floods).isEmpty();
    }

    private void assertFlooded(IpAddress ip, Host... owners) {
        assertAnswers(asker, ip, true, owners);
    }

    @Test
    void itIsOffUnlessConfigured() {
        net.config.change(config -> config.withArpSuppression(ImmutableSet.of()));
        settle();
        know(asker, owner);

        assertFlooded(IP, owner);
        assertThat(net.views().bindings(Query.all()).items()).isEmpty();
        assertThat(state(RED)).isNull();
        assertThat(near.owner().leasedAt).isLessThan(net.now() - 2000);
    }

    @Test
    void aTenantsEndpointsTurnItOn() {
        net.config.change(config -> config.withArpSuppression(ImmutableSet.of()));
        settle();
        for (SimPort port : List.of(near, far, third)) {
            net.config.endpoint(
                    port, VLAN, ImmutableEndpointConfig.builder().arpSuppression(true).build());
        }
        settle();
        know(asker, owner);

        assertSuppressed(IP, owner);
        assertThat(state(RED)).isEqualTo("on");
        assertThat(state(BLUE)).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void aKnownAddressIsAnsweredWithoutAFlood(IpAddress ip) {
        know(asker, owner);
        other.got.clear();

        assertSuppressed(ip, owner);
        assertThat(other.got).isEmpty();
        assertThat(asker.got)
                .singleElement()
                .extracting(EthernetFrame::source)
                .isEqualTo(owner.mac);
        if (ip.isIp6()) {
            assertThat(Arrays.copyOfRange(asker.got.get(0).payload(), 8, 24))
                    .isEqualTo(ip.toOctets());
        }
        assertThat(binding(ip).state()).isEqualTo(BindingView.State.VERIFIED);
        assertThat(net.show.counter(near, "arp_answered")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void aSilentOwnerIsLearnedFromItsAnswer(IpAddress ip) {
        assertFlooded(ip, owner);
        hosts.run(CHECK);

        assertSuppressed(ip, owner);
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void aHostThatHasDiedGetsNoAnswerInItsName(IpAddress ip) {
        know(asker, owner);
        assertSuppressed(ip, owner);
        owner.addresses.clear();

        assertFlooded(ip);
        assertThat(binding(ip).reason()).isEqualTo("its station has stopped answering");
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void anAddressThatMovesSilentlyIsFoundByTheFirstRequest(IpAddress ip) {
        know(asker, owner);
        owner.addresses.remove(ip);
        other.addresses.add(ip);

        assertFlooded(ip, other);
        hosts.run(AddressBinding.DOUBT);
        asker.ask(ip);
        hosts.run(CHECK);
        assertSuppressed(ip, other);
    }

    @Test
    void aStationThatMovesSilentlyToTheAskersLanAnswersForItself() {
        know(asker, owner);
        owner.port = near;

        assertFlooded(IP, owner);
    }

    @Test
    void theFirstRequestFromAStationsNewPortIsFlooded() {
        know(asker, owner);
        asker.port = third;

        assertFlooded(IP, owner);
        assertSuppressed(IP, owner);
    }

    @Test
    void requestsFromAnAddressWithANewMacAreFlooded() {
        know(asker, owner);
        Host heir = host(near, 4);
        heir.addresses.addAll(asker.addresses);
        asker.addresses.clear();

        assertAnswers(heir, IP, true, owner);
        assertAnswers(heir, IP, true, owner);
    }

    @Test
    void everyAnnouncementIsFlooded() {
        know(asker, owner);
        owner.announce();
        owner.announce();

        assertThat(hosts.floods).hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void duplicateAddressDetectionHearsTheOwnerAndNeverTheCampus(IpAddress ip) {
        know(asker, owner);
        IpAddress none = IpAddress.valueOf(ip.version(), new byte[ip.toOctets().length]);
        other.got.clear();
        other.send(other.request(other.mac, none, ip));
        assertThat(other.answers(ip))
                .extracting(AddressMessage::senderMac)
                .containsExactly(owner.mac);

        // The owner restarts. It would take a probe for a rival's.
        hosts.run(5000);
        owner.addresses.clear();
        owner.got.clear();
        asker.ask(ip);
        owner.send(owner.request(owner.mac, none, ip));
        asker.ask(ip);
        assertThat(owner.got)
                .isNotEmpty()
                .map(frame -> AddressMessage.parse(frame).orElseThrow())
                .allMatch(each -> each.isRequest() && !each.sender().isZero());
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void claimingFirstDoesNotHideTheOwner(IpAddress ip) {
        other.addresses.add(ip);
        know(asker, other);

        assertFlooded(ip, owner, other);
        BindingView conflict = binding(ip);
        assertThat(conflict.state()).isEqualTo(BindingView.State.CONFLICT);
        assertThat(List.of(conflict.mac(), conflict.rival())).containsOnly(owner.mac, other.mac);
        hosts.run(3 * AddressBinding.DOUBT);
        assertFlooded(ip, owner, other);
        assertThat(net.events).extracting(EventView::action).containsOnlyOnce("duplicate");

        other.addresses.remove(ip);
        hosts.run(AddressBinding.DOUBT);
        assertFlooded(ip, owner);
        hosts.run(AddressBinding.DOUBT);
        asker.ask(ip);
        hosts.run(CHECK);
        assertSuppressed(ip, owner);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOwnerThatIgnoresOneKindOfQueryIsFoundByTheOther(boolean proxy) {
        owner.ignoresProbes = proxy;
        owner.ignoresOtherSubnets = !proxy;
        other.addresses.add(IP);
        know(asker, other);

        assertFlooded(IP, owner, other);
    }

    @Test
    void aRivalOnTheClaimantsOwnLanIsAskedToo() {
        Host rival = host(far, 4, V4);
        know(asker, rival);

        assertFlooded(IP, owner, rival);
    }

    @Test
    void anOwnerWhosePortComesUpLaterIsAsked() {
        net.setCarrier(far, false);
        settle();
        other.addresses.add(IP);
        know(asker, other);
        assertSuppressed(IP, other);
        net.setCarrier(far, true);
        settle();

        assertFlooded(IP, owner, other);
    }

    @Test
    void aSilentLatecomerIsAskedWhenTheCheckIsOld() {
        know(asker, owner);
        other.addresses.add(IP);
        for (int i = 0; i < 4; i++) {
            hosts.run(55_000);
            assertSuppressed(IP, owner);
        }
        hosts.run(5000);

        assertFlooded(IP, owner, other);
    }

    @Test
    void noCheckCountsWhileTheLabelIsPartitioned() {
        other.addresses.add(IP);
        net.setCarrier(trunks.get(1).get(0), false);
        settle();
        know(asker, owner);
        assertThat(state(RED)).isEqualTo("flooding, because the label is partitioned");
        net.setCarrier(trunks.get(1).get(0), true);
        settle();

        assertFlooded(IP, owner, other);
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void aForgedSenderChangesNoAnswer(IpAddress ip) {
        know(asker, owner, other);
        IpAddress target = asker.address(ip);
        other.send(other.request(Frames.station(9), ip, target));
        assertThat(binding(ip).mac()).isEqualTo(owner.mac);
        assertFlooded(ip, owner);

        other.send(other.request(other.mac, ip, target));
        hosts.run(AddressBinding.DOUBT + CHECK);
        assertThat(asker.ask(ip)).extracting(AddressMessage::senderMac).containsExactly(owner.mac);
    }

    @Test
    void aReplyFromAnotherStationReleasesNoAnswer() {
        know(asker, owner);
        owner.addresses.clear();
        asker.got.clear();
        asker.send(asker.request(asker.mac, asker.address(IP), IP));
        other.send(other.reply(IP, AddressMessage.QUERIER, AddressFrames.IPV4_QUERIER));

        assertThat(asker.answers(IP)).isEmpty();
        assertThat(hosts.floods).extracting(EthernetFrame::source).containsExactly(asker.mac);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "00:00:5E:00:01:07",
                "00:00:5E:00:02:07",
                "00:00:0C:07:AC:01",
                "00:00:0C:9F:F0:01",
                "00:05:73:A0:00:01",
                "00:07:B4:00:01:02"
            })
    void aVirtualRouterAnswersForItself(MacAddress mac) {
        IpAddress gateway = IpAddress.valueOf("10.0.0.254");
        Host router = hosts.add(third, mac, gateway);
        know(asker, router);
        hosts.run(2 * AddressBinding.DOUBT);

        assertFlooded(gateway, router);
        assertFlooded(gateway, router);
        assertThat(binding(gateway).reason()).isEqualTo("it is a virtual router's");
    }

    @Test
    void theRouterFlagIsTheOwnersPresentOne() {
        IpAddress ip = IpAddress.valueOf(V6);
        know(asker, owner);
        for (boolean router : List.of(true, false)) {
            owner.router = router;
            assertSuppressed(ip, owner);
            assertThat(asker.answers(ip).get(0).router()).isEqualTo(router);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"asker", "owner", "anycast"})
    void whatTheCampusCannotSayIsLeftToTheOwner(String who) {
        know(asker, owner);
        asker.secure = who.equals("asker");
        owner.secure = who.equals("owner");
        owner.anycast = who.equals("anycast");

        assertFlooded(IpAddress.valueOf(V6), owner);
    }

    @Test
    void anOwnerThatIgnoresTheCampusGetsTheRequestAlone() {
        owner.ignoresOtherSubnets = true;
        know(asker, owner);

        assertSuppressed(IP, owner);
        assertThat(net.show.counter(near, "arp_relayed")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {V4, V6})
    void anOwnerOnTheAskersLanIsTheOnlyOneToAnswer(IpAddress ip) {
        owner.port = near;
        know(asker, owner);

        assertSuppressed(ip, owner);
        assertThat(net.show.counter(near, "arp_local")).isEqualTo(1);
    }

    @Test
    void aBondIsOneLink() {
        List<SimPort> legs = List.of(net.edge(1), net.edge(3));
        new Bond(net, 1, true, legs);
        net.config.tenant(RED, VLAN, legs.get(0), legs.get(1));
        settle();
        hosts.run(5000);
        Host guest = host(legs.get(0), 4, "10.0.0.4");
        Host sibling = host(legs.get(1), 5, "10.0.0.5");
        know(asker, guest, sibling);
        guest.port = legs.get(1);

        assertSuppressed(guest.address(IP), guest);
        guest.port = legs.get(0);
        sibling.ask(guest.address(IP));
        assertThat(sibling.got).noneMatch(frame -> frame.source().equals(guest.mac));
        assertThat(net.show.counter(legs.get(1), "arp_local")).isEqualTo(1);
    }

    @Test
    void labelsShareNothing() {
        Host blueAsker = host(blue.get(0), 4, "10.0.0.1");
        know(asker, owner, blueAsker);
        assertAnswers(blueAsker, IP, true);

        Host blueOwner = host(blue.get(1), 5, V4);
        know(blueOwner);
        assertAnswers(blueAsker, IP, false, blueOwner);
        assertSuppressed(IP, owner);
    }

    @Test
    void aHeldRequestDoesNotFollowItsPortIntoAnotherLabel() {
        know(asker, owner);
        owner.addresses.clear();
        asker.send(asker.request(asker.mac, asker.address(IP), IP));
        net.config.tenant(BLUE, VLAN, near);
        hosts.run(2000);

        assertThat(hosts.floods).isEmpty();
    }

    @Test
    void aGateThatAsksTooMuchFloodsInItsSwitchAndLosesNothing() {
        know(asker, owner, other);
        asker.got.clear();
        for (int i = 0; i < 150; i++) {
            asker.send(asker.request(asker.mac, asker.address(IP), IP));
        }
        hosts.run(1000);

        assertThat(asker.answers(IP)).hasSize(150);
        assertThat(state(RED)).startsWith("paused at ");
        assertFlooded(IP, owner);
        assertAnswers(other, IP, false, owner);
        hosts.run(SuppressedGates.PAUSE);
        assertSuppressed(IP, owner);
    }

    @Test
    void lostPuntsShowInTheStatusAndVoidOnlyTheirLabelsChecks() {
        Host blueAsker = host(blue.get(0), 4, "10.0.0.1");
        Host blueOwner = host(blue.get(1), 5, V4);
        know(asker, owner, blueAsker, blueOwner);
        net.campus()
                .dropped(
                        ImmutableDrops.of(
                                third.id(), Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 3),
                        net.now());
        hosts.run(500);

        assertThat(net.show.places()).containsExactly("slow-path-drops " + third);
        assertThat(third.owner().installed(Ingress.class)).noneMatch(Ingress::suppresses);
        assertFlooded(IP, owner);
        assertAnswers(blueAsker, IP, false, blueOwner);
    }

    @Test
    void anEndpointFillsOnlyItsOwnShareOfTheTable() {
        for (int i = 0; i < AddressTable.PER_ENDPOINT + 10; i++) {
            other.send(other.reply(IpAddress.valueOf(0x0B00_0000 + i), asker.mac, IP));
        }
        assertThat(net.show.counter(third, "arp_table_full")).isEqualTo(10);
        assertThat(hosts.floods).hasSizeLessThanOrEqualTo(SuppressedGates.REQUESTS_PER_SECOND);
        know(asker, owner);

        assertSuppressed(IP, owner);
    }

    @Test
    void checksDoNotGetAStationPastItsStormControl() {
        net.config.port(
                third,
                port ->
                        port.withStormControl(
                                ImmutableStormControl.builder().broadcast(0).build()));
        settle();
        other.send(other.reply(other.address(IP), asker.mac, IP));

        assertThat(hosts.floods).isEmpty();
    }

    @Test
    void aLabelThatIsBridgedToAnotherPassesItsQueriesAndFloods() {
        know(asker, owner);
        asker.got.clear();
        net.receive(third, Frames.tagged(AddressFrames.queriesToAll(IP).get(0), VLAN));
        hosts.run(Campus.TICK);
        assertThat(net.show.counter(far, "slow_path")).isEqualTo(1);

        assertFlooded(IP, owner);
        assertThat(state(RED)).contains("a bridge joins");
    }

    @Test
    void aRequestThatCannotBeReadIsFlooded() {
        know(asker, owner);
        EthernetFrame whole = asker.request(asker.mac, asker.address(IP), IP);
        EthernetFrame cut = ImmutableEthernetFrame.copyOf(whole).withPayload(new byte[9]);
        asker.send(cut);

        assertThat(hosts.floods).containsExactly(cut);
    }

    @Test
    void aSwitchThatHasLostTheControllerFloods() {
        assertThat(near.owner().leasedAt).isGreaterThan(net.now() - 1000);
        net.disconnect(near.owner());
        hosts.run(3000);

        assertFlooded(IP, owner);
        assertThat(state(RED)).contains("does not follow the controller");
    }

    @Test
    void aBindingEndsWithItsPort() {
        know(asker, owner);
        net.setCarrier(far, false);
        hosts.run(Campus.TICK);

        assertThat(net.views().bindings(Query.all()).items())
                .extracting(BindingView::mac)
                .containsOnly(asker.mac);
    }

    @Test
    void aBindingEndsWhenItsAddressIsSilent() {
        know(owner);
        hosts.run(220_000);
        assertThat(net.views().bindings(Query.all()).items()).hasSize(2);
        hosts.run(5000);

        assertThat(net.views().bindings(Query.all()).items()).isEmpty();
    }

    @Test
    void aStationCannotHideItsRivalsByHavingItsGatePaused() {
        know(asker);
        other.addresses.add(IP);
        Drops lost = ImmutableDrops.of(third.id(), Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 1);
        net.campus().dropped(lost, net.now());
        hosts.run(SuppressedGates.PAUSE - 1000);
        third.owner().frozen = true;
        hosts.run(2000);
        know(other);

        assertFlooded(IP, owner, other);
    }
}
