package org.onosproject.trill.onos.leader;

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
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterId;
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
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;

/** Tries a configuration on a twin of the campus, and says what differs. */
final class DryRun {
    private final Onos onos;
    private final Pipelines pipelines;
    private final Campus twin;
    private final long now;
    private final Map<Policer, MeterId> meters = new HashMap<>();

    DryRun(Onos onos, Pipelines pipelines, Campus twin, long now) {
        this.onos = onos;
        this.pipelines = pipelines;
        this.twin = twin;
        this.now = now;
    }

    Preview run(CampusConfig candidate) {
        twin.settle(now);
        Map<Endpoint, ConnectPoint> forwarders = forwarders();
        Map<DeviceId, List<PlanEntry>> plans = new LinkedHashMap<>();
        twin.views(now)
                .rbridges()
                .forEach(
                        rbridge ->
                                plans.put(
                                        rbridge.device(),
                                        List.copyOf(twin.plan(rbridge.device()))));

        twin.configure(candidate, now);
        twin.settle(now);
        ImmutablePreview.Builder preview =
                ImmutablePreview.builder()
                        .forwarders(moves(forwarders, forwarders()))
                        .conflicts(twin.views(now).conflicts());
        plans.forEach(
                (device, plan) ->
                        change(device, plan, twin.plan(device)).ifPresent(preview::addRules));
        return preview.build();
    }

    /** The forwarder of each VLAN of each link. A link is named by its lowest port. */
    private Map<Endpoint, ConnectPoint> forwarders() {
        Map<Endpoint, ConnectPoint> forwarders = new HashMap<>();
        for (LinkView link : twin.views(now).links(Query.all()).items()) {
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
        Optional<Pipeline> pipeline =
                Optional.ofNullable(onos.devices().getDevice(device)).flatMap(pipelines::of);
        if (pipeline.isEmpty() || Set.copyOf(before).equals(Set.copyOf(after))) {
            return Optional.empty();
        }
        Set<List<Object>> old = rules(pipeline.get(), device, before);
        Set<List<Object>> next = rules(pipeline.get(), device, after);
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
    private Set<List<Object>> rules(Pipeline pipeline, DeviceId device, List<PlanEntry> plan) {
        return plan.stream()
                .filter(SwitchSettings.class::isInstance)
                .map(
                        identity ->
                                new SwitchTarget(
                                        onos.application(),
                                        device,
                                        (SwitchSettings) identity,
                                        this::meter))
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

    private Optional<MeterId> meter(Policer policer) {
        return Optional.of(
                meters.computeIfAbsent(policer, absent -> MeterId.meterId(meters.size() + 1L)));
    }
}
