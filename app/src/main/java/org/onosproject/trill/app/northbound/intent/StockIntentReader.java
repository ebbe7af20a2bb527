package org.onosproject.trill.app.northbound.intent;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onlab.packet.VlanId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.FilteredConnectPoint;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.VlanIdCriterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.MultiPointToSinglePointIntent;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;

/**
 * Reads the endpoints of a {@link MultiPointToSinglePointIntent}, and refuses all that a tenant
 * would not honour.
 */
final class StockIntentReader {
    /** An intent cannot give the VLAN of untagged frames. */
    private static final int UNTAGGED_VLAN = 1;

    private StockIntentReader() {}

    /** Throws an IllegalArgumentException that names the cause. */
    static List<TenantEndpoint> endpoints(MultiPointToSinglePointIntent intent) {
        checkArgument(intent.constraints().isEmpty(), "a tenant has no constraints");
        TrafficTreatment treatment = intent.treatment();
        checkArgument(
                !treatment.clearedDeferred()
                        && treatment.allInstructions().stream()
                                .allMatch(each -> each.type() == Instruction.Type.NOACTION),
                "a tenant has no treatment");
        checkArgument(
                intent.priority() == Intent.DEFAULT_INTENT_PRIORITY,
                "a tenant has no priority, since none can take another's endpoint; leave it at %s",
                Intent.DEFAULT_INTENT_PRIORITY);
        checkArgument(intent.resourceGroup() == null, "a tenant has no resourceGroup");
        Optional<VlanId> common = vlan(intent.selector());
        return Stream.concat(
                        intent.filteredIngressPoints().stream(),
                        Stream.of(intent.filteredEgressPoint()))
                .map(point -> endpoint(point, common))
                .sorted(Comparator.comparing(endpoint -> TrillJson.text(endpoint.port())))
                .collect(toImmutableList());
    }

    private static TenantEndpoint endpoint(FilteredConnectPoint point, Optional<VlanId> common) {
        ConnectPoint port = port(point.connectPoint());
        Optional<VlanId> own = vlan(point.trafficSelector());
        checkArgument(
                own.isEmpty() || common.isEmpty() || own.equals(common),
                "%s has another VLAN than the selector",
                TrillJson.text(port));
        VlanId vlan =
                own.or(() -> common)
                        .orElseThrow(
                                () ->
                                        new IllegalArgumentException(
                                                TrillJson.text(port)
                                                        + " has no VLAN; select one with VLAN_VID, or -1 for untagged frames"));
        return vlan.equals(VlanId.NONE)
                ? TenantEndpoint.untagged(port, UNTAGGED_VLAN)
                : TenantEndpoint.tagged(port, Values.vlan(vlan.toString()));
    }

    private static ConnectPoint port(ConnectPoint point) {
        checkArgument(
                point.elementId() instanceof DeviceId,
                "an endpoint is a switch's port, and not a host");
        String text = TrillJson.text(point);
        try {
            return Values.port(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(text + ": " + e.getMessage(), e);
        }
    }

    private static Optional<VlanId> vlan(TrafficSelector selector) {
        for (Criterion criterion : selector.criteria()) {
            checkArgument(
                    criterion.type() == Criterion.Type.VLAN_VID,
                    "a tenant selects frames by VLAN_VID alone, and not by %s",
                    criterion.type());
        }
        return Optional.ofNullable((VlanIdCriterion) selector.getCriterion(Criterion.Type.VLAN_VID))
                .map(VlanIdCriterion::vlanId);
    }
}
