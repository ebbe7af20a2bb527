package org.onosproject.trill.app.northbound.intent;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.FilteredConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.MultiPointToSinglePointIntent;
import org.onosproject.net.intent.constraint.AnnotationConstraint;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Tenant;

/**
 * A {@link TenantIntent} in a form that a cluster can replicate: one of ONOS's own intents, with
 * this value as JSON in a constraint. Its ports are on no switch, so ONOS's own compiler can make
 * no rule of it.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableStandIn.class)
abstract class StandIn {
    private static final String PREFIX = "trill=";
    private static final DeviceId NO_SWITCH = DeviceId.deviceId("trill:tenant");
    private static final ObjectMapper JSON = TrillJson.mapper();

    /** The ID of the TenantIntent. */
    @JsonProperty
    abstract long id();

    @JsonProperty
    abstract boolean copy();

    @JsonProperty
    abstract Tenant tenant();

    static StandIn of(TenantIntent intent) {
        return ImmutableStandIn.builder()
                .id(intent.id().fingerprint())
                .copy(intent.isCopy())
                .tenant(intent.tenant())
                .build();
    }

    static Intent replace(TenantIntent intent) {
        return MultiPointToSinglePointIntent.builder()
                .appId(intent.appId())
                .key(intent.key())
                .filteredIngressPoints(Set.of(point(1)))
                .filteredEgressPoint(point(2))
                .constraints(
                        List.of(new AnnotationConstraint(PREFIX + JSON.valueToTree(of(intent)), 0)))
                .build();
    }

    private static FilteredConnectPoint point(int number) {
        return new FilteredConnectPoint(new ConnectPoint(NO_SWITCH, PortNumber.portNumber(number)));
    }

    static boolean is(Intent intent) {
        return intent instanceof MultiPointToSinglePointIntent
                && ((MultiPointToSinglePointIntent) intent)
                        .egressPoint()
                        .elementId()
                        .equals(NO_SWITCH);
    }

    /** Throws an IllegalArgumentException if the intent has no such value. */
    static StandIn read(MultiPointToSinglePointIntent intent) {
        String text =
                intent.constraints().stream()
                        .filter(AnnotationConstraint.class::isInstance)
                        .map(constraint -> ((AnnotationConstraint) constraint).key())
                        .filter(key -> key.startsWith(PREFIX + "{"))
                        .findFirst()
                        .orElseThrow(
                                () -> new IllegalArgumentException(NO_SWITCH + " is not a switch"));
        try {
            return JSON.readValue(text.substring(PREFIX.length()), StandIn.class);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "its constraint holds no tenant: " + e.getOriginalMessage(), e);
        }
    }
}
