package org.onosproject.trill.app.northbound.intent;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.intent.HostToHostIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.Key;
import org.onosproject.net.intent.MultiPointToSinglePointIntent;
import org.onosproject.net.intent.PointToPointIntent;
import org.onosproject.net.intent.SinglePointToMultiPointIntent;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;

/** What an intent asks of its tenant, whichever class it has. */
final class TenantRequest {
    static final String APPLICATION = "org.onosproject.trill";

    /**
     * ONOS's REST API takes these. With our application's ID, none may go to ONOS's own compiler.
     */
    static final ImmutableSet<Class<? extends Intent>> STOCK_TYPES =
            ImmutableSet.of(
                    MultiPointToSinglePointIntent.class,
                    SinglePointToMultiPointIntent.class,
                    PointToPointIntent.class,
                    HostToHostIntent.class);

    private static final String KEY_PREFIX = "tenant:";

    final Intent intent;

    /** It stays the same when ONOS or an application submits the intent again. */
    final long id;

    /** The intent only shows what was stored. */
    final boolean copy;

    /** Why no tenant can be made of the intent. */
    private final @Nullable String mistake;

    private final @Nullable Tenant given;

    /** The intent gives only ports and VLANs. */
    private final boolean partial;

    private TenantRequest(
            Intent intent,
            long id,
            boolean copy,
            @Nullable Tenant given,
            boolean partial,
            @Nullable String mistake) {
        this.intent = intent;
        this.id = id;
        this.copy = copy;
        this.given = given;
        this.partial = partial;
        this.mistake = mistake;
    }

    static boolean isTenant(Intent intent) {
        return intent instanceof TenantIntent
                || StandIn.is(intent)
                || (intent.appId().name().equals(APPLICATION)
                        && STOCK_TYPES.contains(intent.getClass()));
    }

    /**
     * Whether it is a TenantIntent whose class belongs to an installation of the application that
     * is gone.
     */
    static boolean isLeftOver(Intent intent) {
        return !(intent instanceof TenantIntent)
                && intent.getClass().getName().equals(TenantIntent.class.getName());
    }

    /** The name in a key. It is empty, which no tenant's name is, if the key has another form. */
    static String name(Key key) {
        String text = key.toString();
        return text.startsWith(KEY_PREFIX) ? text.substring(KEY_PREFIX.length()) : "";
    }

    /** Reads an intent that passes {@link #isTenant}. */
    static TenantRequest of(Intent intent) {
        long id = intent.id().fingerprint();
        try {
            String name = name(intent.key());
            checkArgument(
                    intent.key().equals(TenantIntent.key(intent.appId(), name)),
                    "a tenant's key is %sNAME",
                    KEY_PREFIX);
            if (intent instanceof TenantIntent) {
                return whole(intent, StandIn.of((TenantIntent) intent));
            }
            checkArgument(
                    intent instanceof MultiPointToSinglePointIntent,
                    "a tenant is a MultiPointToSinglePointIntent, and not a %s",
                    intent.getClass().getSimpleName());
            MultiPointToSinglePointIntent stock = (MultiPointToSinglePointIntent) intent;
            if (StandIn.is(stock)) {
                return whole(intent, StandIn.read(stock));
            }
            Tenant tenant =
                    ImmutableTenant.builder()
                            .name(name)
                            .endpoints(StockIntentReader.endpoints(stock))
                            .build();
            return new TenantRequest(intent, id, false, tenant, true, null);
        } catch (IllegalArgumentException e) {
            return new TenantRequest(intent, id, false, null, false, e.getMessage());
        }
    }

    private static TenantRequest whole(Intent intent, StandIn value) {
        checkArgument(
                value.tenant().name().equals(name(intent.key())), "the key names another tenant");
        return new TenantRequest(intent, value.id(), value.copy(), value.tenant(), false, null);
    }

    Key key() {
        return intent.key();
    }

    String name() {
        return name(intent.key());
    }

    /** Whether the tenant's last request is what this one would make of it. */
    boolean describes(Catalog catalog) {
        Tenant stored = catalog.tenant(name()).map(TenantRecord::request).orElse(null);
        if (stored == null || given == null) {
            return false;
        }
        Tenant wanted = copy ? given : tenantIn(catalog);
        return ImmutableTenant.copyOf(wanted).withEndpoints(stored.endpoints()).equals(stored)
                && Set.copyOf(wanted.endpoints()).equals(Set.copyOf(stored.endpoints()));
    }

    /**
     * The tenant to store. It keeps from the present one whatever the intent does not give.
     *
     * @throws IllegalArgumentException if no tenant can be made of the intent
     */
    Tenant tenantIn(Catalog catalog) {
        if (given == null) {
            throw new IllegalArgumentException(mistake);
        }
        Tenant present =
                catalog.tenant(name())
                        .map(record -> record.accepted().orElse(record.request()))
                        .orElse(null);
        if (present == null) {
            return given;
        }
        Map<ConnectPoint, TenantEndpoint> endpoints = new HashMap<>();
        present.endpoints()
                .forEach(endpoint -> endpoints.put(resolve(endpoint, catalog), endpoint));
        return ImmutableTenant.copyOf(given)
                .withLabel(partial ? present.label() : given.label())
                .withArpSuppression(partial ? present.arpSuppression() : given.arpSuppression())
                .withMetadata(given.metadata().isEmpty() ? present.metadata() : given.metadata())
                .withEndpoints(
                        Lists.transform(
                                given.endpoints(),
                                endpoint ->
                                        merge(
                                                endpoint,
                                                endpoints.get(resolve(endpoint, catalog)))));
    }

    private TenantEndpoint merge(TenantEndpoint wanted, @Nullable TenantEndpoint present) {
        if (present == null) {
            return wanted;
        }
        if (partial) {
            return wanted.untagged() && present.untagged()
                    ? present
                    : ImmutableTenantEndpoint.copyOf(present)
                            .withVlan(wanted.vlan())
                            .withUntagged(wanted.untagged());
        }
        return wanted.metadata().isEmpty()
                ? ImmutableTenantEndpoint.copyOf(wanted).withMetadata(present.metadata())
                : wanted;
    }

    private static ConnectPoint resolve(TenantEndpoint endpoint, Catalog catalog) {
        DeviceId device = endpoint.port().deviceId();
        return new ConnectPoint(
                catalog.switches().find(device).orElse(device), endpoint.port().port());
    }
}
