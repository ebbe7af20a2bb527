package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.ForwarderMove;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableForwarderMove;
import org.onosproject.trill.api.view.ImmutablePreview;
import org.onosproject.trill.api.view.ImmutableRuleChange;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RuleChange;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.reconcile.SwitchTarget;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;

/** Tries a configuration on a fork of the campus, and says what differs. */
public final class DryRun {
    private final ApplicationId application;
    private final Function<DeviceId, Optional<Pipeline>> pipelines;

    public DryRun(ApplicationId application, Function<DeviceId, Optional<Pipeline>> pipelines) {
        this.application = application;
        this.pipelines = pipelines;
    }

    Preview run(Campus fork, CampusConfig candidate, long now) {
        fork.settle(now);
        Map<Endpoint, ConnectPoint> forwarders = forwarders(fork.views(now));
        Map<DeviceId, List<PlanEntry>> plans = new LinkedHashMap<>();
        fork.views(now)
                .rbridges()
                .forEach(
                        rbridge ->
                                plans.put(
                                        rbridge.device(),
                                        List.copyOf(fork.plan(rbridge.device()))));

        fork.configure(candidate, now);
        fork.settle(now);
        ImmutablePreview.Builder preview =
                ImmutablePreview.builder()
                        .forwarders(moves(forwarders, forwarders(fork.views(now))))
                        .conflicts(fork.views(now).conflicts());
        plans.forEach(
                (device, plan) ->
                        change(device, plan, fork.plan(device)).ifPresent(preview::addRules));
        return preview.build();
    }

    /** The forwarder of each VLAN of each link. A link is named by its lowest port. */
    private static Map<Endpoint, ConnectPoint> forwarders(CampusViews campus) {
        Map<Endpoint, ConnectPoint> forwarders = new HashMap<>();
        for (LinkView link : campus.links(Query.all()).items()) {
            ConnectPoint name = Collections.min(link.ports(), Endpoint.PORT_ORDER);
            for (ForwarderView forwarder : link.forwarders()) {
                ConnectPoint port = forwarder.port();
                if (port != null) {
                    forwarder
                            .vlans()
                            .forEach(vlan -> forwarders.put(Endpoint.of(name, vlan), port));
                }
            }
        }
        return forwarders;
    }

    private static List<ForwarderMove> moves(
            Map<Endpoint, ConnectPoint> before, Map<Endpoint, ConnectPoint> after) {
        Map<ImmutableForwarderMove, List<Integer>> vlans = new LinkedHashMap<>();
        Sets.union(before.keySet(), after.keySet()).stream()
                .filter(served -> !Objects.equals(before.get(served), after.get(served)))
                .sorted(Endpoint.ORDER)
                .forEach(
                        served -> {
                            ImmutableForwarderMove move =
                                    ImmutableForwarderMove.builder()
                                            .link(TrillJson.text(served.port()))
                                            .vlans(VlanSet.NONE)
                                            .from(before.get(served))
                                            .to(after.get(served))
                                            .build();
                            vlans.computeIfAbsent(move, absent -> new ArrayList<>())
                                    .add(served.vlan());
                        });
        return vlans.entrySet().stream()
                .map(move -> move.getKey().withVlans(VlanSet.copyOf(move.getValue())))
                .collect(toImmutableList());
    }

    private Optional<RuleChange> change(
            DeviceId device, List<PlanEntry> before, List<PlanEntry> after) {
        Optional<Pipeline> pipeline = pipelines.apply(device);
        if (pipeline.isEmpty() || Set.copyOf(before).equals(Set.copyOf(after))) {
            return Optional.empty();
        }
        Map<Policer, MeterId> meters = new HashMap<>();
        Function<Policer, Optional<MeterId>> meter =
                policer ->
                        Optional.of(
                                meters.computeIfAbsent(
                                        policer, absent -> MeterId.meterId(meters.size() + 1L)));
        Set<List<Object>> old = rules(pipeline.get(), device, before, meter);
        Set<List<Object>> next = rules(pipeline.get(), device, after, meter);
        return old.equals(next)
                ? Optional.empty()
                : Optional.of(
                        ImmutableRuleChange.builder()
                                .device(device)
                                .added(Sets.difference(next, old).size())
                                .removed(Sets.difference(old, next).size())
                                .build());
    }

    /** Each rule with its treatment, which a rule's own equality leaves out. */
    private Set<List<Object>> rules(
            Pipeline pipeline,
            DeviceId device,
            List<PlanEntry> plan,
            Function<Policer, Optional<MeterId>> meter) {
        return plan.stream()
                .filter(SwitchSettings.class::isInstance)
                .map(
                        settings ->
                                new SwitchTarget(
                                        application, device, (SwitchSettings) settings, meter))
                .flatMap(
                        target ->
                                plan.stream()
                                        .flatMap(
                                                entry ->
                                                        pipeline
                                                                .translate(entry, target)
                                                                .flows()
                                                                .stream()))
                .map(rule -> List.<Object>of(rule, rule.treatment()))
                .collect(toImmutableSet());
    }
}
