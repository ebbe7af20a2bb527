package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ImmutableTenantHealth;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/**
 * Switches 1, 2 and 3 in a line. The tenant red is on the outer two, and blue on switch 1 alone.
 */
class TenantHealthTest {
    private final Network net = new Network();
    private final List<SimPort> left = net.cable(1, 2);
    private final List<SimPort> right = net.cable(2, 3);
    private final SimPort red1 = net.edge(1);
    private final SimPort red3 = net.edge(3);
    private final Map<Label, String> names = new HashMap<>();
    private final Tenant red = tenant("red", 1, red1, red3);
    private final Tenant blue = tenant("blue", 2, net.edge(1), net.edge(1));

    private Tenant tenant(String name, int low, SimPort... ports) {
        Label label = Label.fine(100, low);
        names.put(label, name);
        ImmutableTenant.Builder tenant = ImmutableTenant.builder().name(name).label(label);
        for (SimPort port : ports) {
            net.config.port(port, old -> old.withLabels(Map.of(1, label)));
            tenant.addEndpoints(TenantEndpoint.untagged(port.id(), 1));
        }
        return tenant.build();
    }

    private TenantHealth health(Tenant tenant, Problem... outside) {
        return net.campus().healthCheck(List.of(outside), net.now()).apply(tenant);
    }

    private void assertHealthy(Tenant tenant, Problem... outside) {
        assertThat(health(tenant, outside))
                .isEqualTo(ImmutableTenantHealth.of(TenantHealth.Level.HEALTHY, null));
    }

    private void assertDown(Tenant tenant, String cause) {
        assertThat(health(tenant).reason()).contains(cause);
        assertThat(health(tenant).level()).isEqualTo(TenantHealth.Level.DOWN);
    }

    private void assertDegraded(Tenant tenant, String cause, Problem... outside) {
        assertThat(health(tenant, outside).reason()).contains(cause);
        assertThat(health(tenant, outside).level()).isEqualTo(TenantHealth.Level.DEGRADED);
    }

    /** The messages, with each switch as its number alone. */
    private List<String> partitions() {
        return net.campus().status(names, net.now()).problems().stream()
                .filter(problem -> problem.code().equals("campus-partitioned"))
                .map(problem -> problem.message().replaceAll("of:0+", ""))
                .collect(toImmutableList());
    }

    private void cut(List<SimPort> cable) {
        cable.forEach(end -> net.setCarrier(end, false));
        net.converge();
    }

    @Test
    void lostTestFramesTouchOnlyTheTenantsThatCrossThere() {
        net.converge();
        right.get(0).segment().mtu = 1500;
        net.run(10_000);
        assertDegraded(red, "trunk-mtu");
        assertHealthy(blue);

        right.get(0).segment().mtu = 1520;
        net.sw(2).routes = false;
        net.run(10_000);
        assertDegraded(red, "not-forwarding at " + net.sw(2).device());
        assertHealthy(blue);
    }

    @Test
    void aCampusThatStartsHasNoProblemEvenIfASwitchIsSlow() {
        net.updates.updateDelay = each -> each == net.sw(2) ? 20_000 : 5;
        net.runUntil(
                () -> {
                    assertThat(net.show.problems()).isEmpty();
                    return net.views().status().converged();
                });

        assertHealthy(red);
        assertHealthy(blue);
    }

    @Test
    void theOnlyTrunkCutsTheTenantsAndVlansOnBothSides() {
        net.edge(2);
        net.edge(3);
        net.converge();
        cut(right);

        assertThat(net.show.problems()).containsExactly("campus-partitioned", "trunk-down");
        assertThat(partitions())
                .singleElement()
                .asString()
                .startsWith(
                        "no trunk joins the parts [1, 2], [3]. This cuts the tenant \"red\" and the label vlan:1. Repair");
        assertDown(red, "no trunk joins");
        assertHealthy(blue);

        net.campus().dismissTrunk(right.get(0).id(), net.now());
        assertThat(net.show.problems()).containsExactly("campus-partitioned");

        right.forEach(end -> net.setCarrier(end, true));
        net.converge();
        assertThat(net.show.problems()).isEmpty();
        assertHealthy(red);
    }

    @Test
    void aSilentFailureCutsThemToo() {
        net.converge();
        left.get(0).segment().passes = (from, to) -> from == left.get(0);
        net.run(2000);

        assertThat(partitions()).singleElement().asString().contains("[1], [2, 3]", "\"red\"");
        assertDown(red, "no trunk joins");
    }

    @Test
    void soDoesTheDeathOfTheSwitchBetweenThem() {
        net.converge();
        net.kill(net.sw(2));
        assertDegraded(red, "switch-lost at " + net.sw(2).device());
        net.run(2000);

        assertThat(partitions()).singleElement().asString().contains("parts [1], [3].", "\"red\"");
        assertDown(red, "no trunk joins");
        assertHealthy(blue);
    }

    @Test
    void partsThatShareNoLabelAreNoProblem() {
        Tenant apart = tenant("apart", 3, net.edge(4), net.edge(4));
        net.converge();

        assertThat(net.show.problems()).isEmpty();
        assertHealthy(apart);
    }

    @Test
    void aTrunkThatHasAnotherWayRoundLeavesTenantsHealthy() {
        net.cable(1, 3);
        net.converge();
        cut(left);

        assertThat(net.show.problems()).containsExactly("trunk-down");
        assertHealthy(red);
    }

    @Test
    void switchesThatOnlyALanJoinsAreToldWhatToChange() {
        net.lan(3, 4);
        Tenant green = tenant("green", 3, net.edge(1), net.edge(3), net.edge(4));
        net.converge();

        assertThat(partitions())
                .singleElement()
                .asString()
                .contains(
                        "[1, 2, 3], [4]",
                        "\"green\"",
                        "The LAN at 3/3, 4/1",
                        "direct cable",
                        "hybrid",
                        "wire adapter")
                .doesNotContain("red");
        assertDegraded(green, "no trunk joins");
    }

    @Test
    void aSingleTagRBridgeThatLabelsCannotCrossIsNamedAsTheCause() {
        net.config.change(config -> config.withProfile(Profile.RFC));
        net.config.rbridge(2, rbridge -> rbridge.withSingleTag(true));
        net.converge();

        assertThat(partitions())
                .singleElement()
                .asString()
                .contains("single-tag", "[1], [3]", "\"red\"");
        assertDown(red, "single-tag");
    }

    @Test
    void anEndpointThatIsDownMissingOrListeningIsNamed() {
        Tenant three = tenant("three", 1, red1, red3, net.edge(2));
        net.converge();
        net.setCarrier(red3, false);
        net.converge();
        assertDown(red, red3 + " is down");
        assertDegraded(three, red3 + " is down");

        net.setCarrier(red3, true);
        net.run(1000);
        assertDown(red, "DRB timer");

        net.delete(red3);
        assertDown(red, red3 + " does not exist");
    }

    @Test
    void aGateThatItsSwitchHasNotOpenedIsNotHealthy() {
        net.run(5000);
        net.sw(3).frozen = true;
        net.run(10_000);
        assertThat(red3.open()).isEmpty();
        assertDegraded(red, "has not confirmed");

        net.sw(3).frozen = false;
        net.converge();
        assertHealthy(red);
    }

    @Test
    void aLostSwitchDegradesItsTenantsAndADeadOneEndsThem() {
        net.converge();
        net.disconnect(net.sw(1));
        net.run(15_000);
        assertDegraded(blue, "switch-lost");

        net.kill(net.sw(1));
        net.run(15_000);
        assertDown(blue, "stopped answering");
    }

    @Test
    void aLanIsServedOnlyByThePortsThatItsTenantLists() {
        List<SimPort> lan = net.lan(1, 3);
        Tenant half = tenant("half", 3, net.edge(2), lan.get(0));
        net.config.appoint(lan.get(1), "1");
        net.converge();
        assertHealthy(half);
        assertThat(net.show.places()).containsExactly("label-mismatch " + lan.get(1));

        Tenant whole = tenant("whole", 3, net.edge(2), lan.get(0), lan.get(1));
        net.converge();
        assertHealthy(whole);
    }

    @Test
    void aProblemTouchesTheTenantsWhoseFramesPassItsPlace() {
        net.cable(2, 4);
        net.converge();
        Problem atPort = ProblemCode.SLOW_PATH_DROPS.at(red1, "frames are dropped");
        Problem inTransit = ProblemCode.RULE_REFUSED.at(net.sw(2).device(), "the table is full");
        Problem onTrunk = ProblemCode.TRUNK_MTU.at(right.get(1), "it is too small");
        Problem aside = ProblemCode.RULE_REFUSED.at(net.sw(4).device(), "the table is full");

        for (Problem problem : List.of(atPort, inTransit, onTrunk)) {
            assertDegraded(red, problem.code() + " at " + problem.subject(), problem);
            assertHealthy(blue, problem);
        }
        assertHealthy(red, aside);
        assertDegraded(blue, "fwd-active", ProblemCode.FWD_ACTIVE.at("fwd", "it is active"));
    }

    @Test
    void bothOfTwoEqualPathsCount() {
        net.cable(1, 4);
        net.cable(4, 3);
        net.converge();

        for (int middle : List.of(2, 4)) {
            assertDegraded(
                    red,
                    "rule-refused",
                    ProblemCode.RULE_REFUSED.at(net.sw(middle).device(), "it is full"));
        }
    }

    @Test
    void aSwitchThatReadsOneTagCutsItsTenantsOff() {
        net.sw(3).readsOneTag = true;
        net.converge();

        assertDown(red, "one-vlan-tag");
    }
}
