package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableMirrorSource;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.CaptureView.State;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableCaptureRequest;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class MirrorsTest {
    private static final String TARGET = "'of:1/span0': {'mode': 'disabled'}";
    private static final String MIRROR = "{'port': 'of:1/vnet0', 'to': 'of:1/span0'}";

    private final Network network = new Network();
    private final List<SimPort> trunk = network.cable(1, 2);
    private final SimPort guest = network.tap(1, 5, "vnet0");
    private final SimPort analyser = network.tap(1, 9, "span0");
    private Catalog catalog = Catalog.empty();

    @BeforeEach
    void start() {
        write("{'ports': {" + TARGET + "}}");
        network.converge();
    }

    private void store(Catalog next) {
        catalog = next;
        network.config.change(old -> ImmutableCampusConfig.copyOf(next.effective()));
        network.run(1000);
    }

    private void write(String document) {
        store(catalog.withDocument(document.replace('\'', '"')));
    }

    private void mirror(String ports, String mirror) {
        write("{'ports': {" + ports + "}, 'mirrors': {'m': " + mirror + "}}");
    }

    private Mirrors mirrors() {
        return network.campus().mirrors(network.now());
    }

    private List<Mirror> installed() {
        return guest.owner()
                .installed(SwitchSettings.class)
                .flatMap(settings -> settings.mirrors().stream())
                .collect(toImmutableList());
    }

    private void assertInactive(String cause) {
        network.run(500);
        assertThat(installed()).isEmpty();
        MirrorView view = mirrors().views().get(0);
        assertThat(view.active()).isFalse();
        assertThat(view.cause()).contains(cause);
        assertThat(network.show.problems()).contains("mirror-inactive");
    }

    @Test
    void aMirrorComesAndGoesWithoutAnEventAndOutlastsTheLeader() {
        network.events.clear();
        mirror(TARGET, MIRROR);
        assertThat(installed()).map(Mirror::target).containsExactly(analyser.id().port());
        write("{'ports': {" + TARGET + "}}");
        assertThat(installed()).isEmpty();
        assertThat(network.events).isEmpty();

        mirror(TARGET, MIRROR);
        network.replaceLeader();
        network.connectAll();
        network.converge();

        assertThat(installed()).hasSize(1);
        assertThat(network.show.problems()).isEmpty();
    }

    @Test
    void theControllerCopiesItsOwnFramesOfTheMirroredVlan() {
        String ports = TARGET + ", 'of:1/vnet0': {'vlans': '10,20'}";
        mirror(ports, "{'port': 'of:1/vnet0', 'vlan': 20, 'to': 'of:1/span0'}");
        guest.sent.clear();
        analyser.sent.clear();

        network.run(10_000);

        assertThat(analyser.sent)
                .filteredOn(frame -> !frame.source().equals(analyser.mac()))
                .isNotEmpty()
                .hasSizeLessThan(guest.sent.size())
                .isEqualTo(
                        guest.sent.stream()
                                .filter(frame -> !frame.tags().isEmpty())
                                .filter(frame -> frame.tags().get(0).vlan() == 20)
                                .collect(toImmutableList()));
    }

    @Test
    void aTargetsNumberThatPassesToAnotherInterfaceGetsNoCopies() {
        mirror(TARGET, MIRROR);

        network.setName(analyser, "vnet7");
        assertInactive("span0 does not exist");

        network.tap(1, 12, "span0");
        network.run(1000);
        assertThat(installed()).map(Mirror::target).containsExactly(PortNumber.portNumber(12));
    }

    @Test
    void aTargetThatTurnsOutToBeATenantsPortGetsNoCopies() {
        mirror("'of:1/9': {'mode': 'disabled'}", "{'port': 'of:1/5', 'to': 'of:1/9'}");
        assertThat(installed()).hasSize(1);

        store(
                catalog.put(
                        ImmutableTenant.builder()
                                .name("red")
                                .addEndpoints(
                                        TenantEndpoint.untagged(Values.port("of:1/span*"), 10))
                                .build()));

        assertInactive("also meant by a tenant");
    }

    @Test
    void aTargetThatTurnsOutToHaveAnotherEntryGetsNoCopies() {
        mirror("'of:1/span*': {'mode': 'disabled'}, 'of:1/9': {'mode': 'access'}", MIRROR);

        assertInactive("serves stations");
    }

    @Test
    void theEndOfATrunkThatWasDisabledIsNoTarget() {
        String end = "of:1/" + trunk.get(0).id().port();
        mirror("'" + end + "': {'mode': 'disabled'}", "{'port': 'of:1/5', 'to': '" + end + "'}");
        network.converge();

        assertInactive("leads to " + trunk.get(1).id());
    }

    @Test
    void aTargetSendsNoCopiesUntilItsLinkIsTested() {
        String document = "{'ports': {" + TARGET + "}, 'mirrors': {'m': " + MIRROR + "}}";
        Catalog next = catalog.withDocument(document.replace('\'', '"'));
        network.config.change(old -> ImmutableCampusConfig.copyOf(next.effective()));
        network.run(200);

        assertThat(installed()).isEmpty();
        assertThat(network.views().status().waitingFor())
                .singleElement()
                .asString()
                .contains("tested");
        assertThat(network.show.problems()).isEmpty();
        network.converge();
        assertThat(installed()).hasSize(1);
    }

    @Test
    void aMirrorStopsWhenAPortOfTheCampusJoinsItsTargetsLan() {
        mirror(TARGET, MIRROR);

        SimPort joined = network.plug(2, analyser.segment());
        network.run(1500);

        assertInactive("leads to " + joined.id());
    }

    @Test
    void aTrunkHasNoEndpointToMirror() {
        String end = "of:1/" + trunk.get(0).id().port();
        mirror(TARGET, "{'port': '" + end + "', 'vlan': 100, 'to': 'of:1/span0'}");

        assertInactive("cannot be chosen by VLAN");
    }

    @Test
    void aPeeringPortHasNoEndpointToMirror() {
        mirror(
                TARGET + ", 'of:1/5': {'mode': 'trunk', 'peering': true}",
                "{'port': 'of:1/vnet0', 'vlan': 1, 'to': 'of:1/span0'}");

        assertInactive("cannot be chosen by VLAN");
    }

    @Test
    void aP4SwitchMirrorsAndCaptures() {
        network.speakTrill(1);
        trunk.get(1).adapter = true;
        network.converge();
        long id = run(request("of:1/vnet0").count(3));
        copy(3, 60);
        assertThat(ended(id, State.DONE).frames()).hasSize(3);

        mirror(TARGET, MIRROR);
        assertThat(installed()).map(Mirror::target).containsExactly(analyser.id().port());
        assertThat(network.show.problems()).isEmpty();
    }

    @Test
    void aSwitchThatRefusesRulesLosesItsMirrorsUntilTheyAreChanged() {
        mirror(TARGET, MIRROR);
        network.campus().setLacksRules(guest.owner().device(), true);
        network.run(100);
        network.campus().setLacksRules(guest.owner().device(), false);
        assertInactive("refused rules");

        mirror(TARGET, "{'port': 'of:1/5', 'to': 'of:1/span0'}");
        assertThat(installed()).hasSize(1);
    }

    private static ImmutableCaptureRequest.Builder request(String port) {
        return ImmutableCaptureRequest.builder()
                .login("admin")
                .source(ImmutableMirrorSource.of(Values.port(port), VlanSet.NO_VLAN, Direction.IN));
    }

    private long run(ImmutableCaptureRequest.Builder request) {
        long id = mirrors().captures().start(request.build()).id();
        network.runUntil(() -> follow(id).state() == State.RUNNING);
        assertThat(installed()).singleElement().matches(Mirror::isCapture);
        return id;
    }

    private CaptureView follow(long id) {
        return mirrors().captures().follow(id);
    }

    private void copy(int frames, int size) {
        ConnectPoint any = new ConnectPoint(guest.owner().device(), PortNumber.ANY);
        for (int i = 0; i < frames; i++) {
            network.campus()
                    .received(
                            ImmutablePunt.of(any, Punt.Reason.CAPTURE, new byte[size]),
                            network.now());
        }
    }

    private CaptureView ended(long id, State state) {
        network.runUntil(() -> follow(id).state() == state);
        network.runUntil(() -> installed().isEmpty());
        return follow(id);
    }

    @Test
    void aCaptureEndsAtItsCount() {
        long id = run(request("of:1/vnet0").count(3));
        long then = network.now();
        copy(5, 60);

        CaptureView done = ended(id, State.DONE);
        assertThat(done.frames()).hasSize(3).allMatch(frame -> frame.time() == then);
        assertThat(done.limited()).isFalse();
    }

    @Test
    void aCaptureEndsAtItsTime() {
        long id = run(request("of:1/vnet0").millis(2000));
        copy(2, 60);

        assertThat(ended(id, State.DONE).frames()).hasSize(2);
    }

    @Test
    void aCaptureEndsAtItsBytesAndSaysThatItMayLackFrames() {
        long id = run(request("of:1/vnet0").count(CaptureRequest.MAX_FRAMES));
        copy(1000, 9000);

        CaptureView done = ended(id, State.DONE);
        assertThat(done.frames()).hasSize(CaptureRequest.MAX_BYTES / 9000);
        assertThat(done.limited()).isTrue();
        assertThat(network.events)
                .filteredOn(event -> event.kind() == EventView.Kind.LIMIT)
                .hasSize(1);
    }

    @Test
    void aCaptureEndsWhenNobodyAsksAboutIt() {
        long id = run(request("of:1/vnet0").millis(60_000));

        network.run(Captures.LEASE + 500);

        assertThat(installed()).isEmpty();
        assertThat(follow(id).state()).isEqualTo(State.FAILED);
    }

    @Test
    void aCaptureEndsWithItsLeader() {
        long id = run(request("of:1/vnet0"));

        network.replaceLeader();
        network.connectAll();

        assertThat(ended(id, State.FAILED).cause()).contains("the leader has changed");
    }

    @Test
    void aCaptureEndsWhenItsNameIsBoundAnew() {
        long id = run(request("of:1/vnet0"));

        network.setName(guest, "vnet1");

        assertThat(ended(id, State.FAILED).cause()).contains("has left its switch");
    }

    @Test
    void capturesAreBoundedForASwitchAndForTheCampus() {
        Captures captures = mirrors().captures();
        for (int number = 1; number <= Captures.MAX_AT_ONCE + 1; number++) {
            network.tap(number, 20, "eth");
        }
        network.converge();
        long first = captures.start(request("of:1/20").build()).id();
        assertThatThrownBy(() -> captures.start(request("of:1/5").build()))
                .isInstanceOf(BusyException.class);
        List.of(2, 3, 4).forEach(number -> captures.start(request("of:" + number + "/20").build()));
        assertThatThrownBy(() -> captures.start(request("of:5/20").build()))
                .isInstanceOf(BusyException.class);

        captures.end(first);

        assertThat(captures.start(request("of:5/20").build()).state()).isEqualTo(State.STARTING);
        assertThatThrownBy(() -> captures.start(request("of:1/44").build()))
                .hasMessageContaining("does not exist on its switch");
    }
}
