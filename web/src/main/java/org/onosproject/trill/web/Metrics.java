package org.onosproject.trill.web;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;

/**
 * Writes the campus's metrics in Prometheus's text format. No metric has a series for each port,
 * label or station.
 */
final class Metrics {
    private final StringBuilder text = new StringBuilder();

    private Metrics() {}

    static String of(TrillService trill, TenantService tenants, long configVersion) {
        Metrics out = new Metrics();
        Status status = trill.status();
        out.gauge("converged", "1 if every switch holds its plan.", status.converged() ? 1 : 0);
        out.gauge("problems", "Problems that need an operator.", status.problems().size());
        out.gauge("trunks", "Trunks that carry TRILL Data.", status.trunks());
        List<LinkView> links = trill.links(Query.all()).items();
        out.gauge(
                "trunks_down",
                "Trunks that are down and not dismissed.",
                links.stream().filter(LinkView::down).count());
        out.gauge("labels", "VLANs and labels that have a forwarder.", status.labels());
        out.gauge("stations", "Known stations.", status.stations());
        out.gauge(
                "conflicts",
                "VLANs in conflict with a single-tag RBridge.",
                trill.conflicts().size());
        out.gauge("config_version", "The version of the stored configuration.", configVersion);
        out.byState(
                "rbridges",
                "RBridges.",
                EnumSet.allOf(RBridgeView.State.class),
                trill.rbridges().stream().map(RBridgeView::state));
        Map<String, IntentState> states = tenants.states();
        out.byState(
                "tenants",
                "Tenants.",
                List.of(IntentState.INSTALLING, IntentState.INSTALLED, IntentState.FAILED),
                states.values().stream());
        out.byState(
                "tenant_health",
                "Tenants, by whether their frames get through.",
                EnumSet.allOf(TenantHealth.Level.class),
                trill.health(states.keySet()).values().stream().map(TenantHealth::level));
        out.byState(
                "link_vlans",
                "Pairs of a link and a VLAN, by the state of their gate.",
                EnumSet.allOf(ForwarderView.State.class),
                links.stream()
                        .flatMap(link -> link.forwarders().stream())
                        .flatMap(
                                forwarder ->
                                        Collections.nCopies(
                                                forwarder.vlans().size(), forwarder.state())
                                                .stream()));

        out.single(
                "installing_seconds_total",
                "counter",
                "Time for which a switch was behind the plan.",
                status.installingMillis() / 1000.0);
        out.family("frames_total", "counter", "Frames that reached the controller, by outcome.");
        new TreeMap<>(status.counters())
                .forEach((outcome, count) -> out.sample("frames_total", "outcome", outcome, count));

        List<InstallationView> switches = trill.installations();
        out.bySwitch(
                "rules", "gauge", "Flow rules in the plan.", switches, InstallationView::rules);
        out.bySwitch("groups", "gauge", "Groups in the plan.", switches, InstallationView::groups);
        out.bySwitch(
                "rules_pending",
                "gauge",
                "Changes not yet acknowledged.",
                switches,
                InstallationView::pending);
        out.bySwitch(
                "rules_failed",
                "gauge",
                "Rules that the switch refuses.",
                switches,
                InstallationView::failed);
        out.bySwitch(
                "rules_written_total",
                "counter",
                "Rules added, changed or removed.",
                switches,
                InstallationView::written);
        return out.text.toString();
    }

    private void gauge(String name, String help, long value) {
        single(name, "gauge", help, value);
    }

    private void single(String name, String type, String help, Number value) {
        family(name, type, help);
        text.append("trill_" + name + " " + value + "\n");
    }

    private <E extends Enum<E>> void byState(
            String name, String help, Collection<E> states, Stream<E> members) {
        family(name, "gauge", help);
        Multiset<E> counts = members.collect(ImmutableMultiset.toImmutableMultiset());
        states.forEach(state -> sample(name, "state", TrillJson.word(state), counts.count(state)));
    }

    private void bySwitch(
            String name,
            String type,
            String help,
            List<InstallationView> switches,
            ToLongFunction<InstallationView> value) {
        family(name, type, help);
        switches.forEach(
                one -> sample(name, "device", one.device().toString(), value.applyAsLong(one)));
    }

    private void family(String name, String type, String help) {
        text.append(
                "# HELP trill_" + name + " " + help + "\n# TYPE trill_" + name + " " + type + "\n");
    }

    private void sample(String name, String key, String value, long number) {
        String escaped = value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
        text.append("trill_" + name + "{" + key + "=\"" + escaped + "\"} " + number + "\n");
    }
}
