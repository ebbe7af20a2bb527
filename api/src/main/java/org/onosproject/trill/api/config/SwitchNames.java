package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;

/**
 * The names that a configuration gives to switches.
 *
 * <p>The API passes a switch's name, and a pattern of switches, in a {@link DeviceId}. A name
 * differs from an ID in that it has no colon.
 */
public final class SwitchNames {
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_.-]{0,62}");
    private static final Pattern SWITCHES =
            Pattern.compile("of:\\*|(?!of:)([a-z][a-z0-9+.-]{0,31}:)?[a-z0-9_.*-]{1,63}");

    private final Map<DeviceId, String> names = new HashMap<>();
    private final Map<String, DeviceId> devices = new TreeMap<>();

    SwitchNames(Map<DeviceId, RBridgeConfig> rbridges) {
        rbridges.forEach(
                (device, rbridge) -> {
                    String name = rbridge.name();
                    if (name != null) {
                        names.put(device, name);
                        devices.put(name, device);
                    }
                });
    }

    public static SwitchNames of(CampusConfig config) {
        return new SwitchNames(config.rbridges());
    }

    /** The names in a stored document. A damaged document has none. */
    public static SwitchNames of(StoredConfig stored) {
        return DecodedDocument.of(stored.document()).switches;
    }

    static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    static String parseName(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        checkArgument(
                isName(name),
                "a switch's name is a letter and up to 62 more letters, digits, dots, hyphens or underscores");
        return name;
    }

    static DeviceId parsePattern(String text) {
        String pattern = Glob.canonical(text.toLowerCase(Locale.ROOT));
        checkArgument(
                SWITCHES.matcher(pattern).matches(),
                "expected a pattern of switches, such as *, of:* or leaf*");
        return DeviceId.deviceId(pattern);
    }

    static boolean hasScheme(DeviceId device) {
        return device.toString().indexOf(':') >= 0;
    }

    public static boolean isPattern(DeviceId device) {
        return Glob.isPattern(device.toString());
    }

    static boolean isId(DeviceId device) {
        return hasScheme(device) && !isPattern(device);
    }

    /**
     * Gives the ID for a switch's name. An ID or a pattern stays as it is.
     *
     * @throws InvalidConfigException if no switch has the name
     */
    public DeviceId resolve(DeviceId device) {
        return find(device)
                .orElseThrow(() -> new InvalidConfigException("", null, unknown(device)));
    }

    /** Does the same for the switch of a port. */
    public ConnectPoint resolve(ConnectPoint port) {
        return new ConnectPoint(resolve(port.deviceId()), port.port());
    }

    /** Like {@link #resolve(DeviceId)}, but the result is empty if no switch has the name. */
    public Optional<DeviceId> find(DeviceId device) {
        return hasScheme(device) || isPattern(device)
                ? Optional.of(device)
                : Optional.ofNullable(devices.get(device.toString()));
    }

    private String unknown(DeviceId name) {
        return "no switch is named \""
                + name
                + "\"; "
                + (devices.isEmpty()
                        ? "write its device ID, or give it a \"name\" under \"rbridges\""
                        : Spelling.hint(name.toString(), devices.keySet()));
    }

    /** Parses a device ID, a pattern or a name. For a name it gives the ID. */
    DeviceId selector(String text) {
        checkArgument(text.indexOf('/') < 0, "expected a switch, and not one of its ports");
        DeviceId given = Glob.isPattern(text) ? parsePattern(text) : Values.device(text);
        return find(given).orElseThrow(() -> new IllegalArgumentException(unknown(given)));
    }

    /** Parses a port, and gives its switch by ID if the text names it. */
    ConnectPoint port(String text) {
        return checked(Values.port(text));
    }

    /** Like {@link #resolve(ConnectPoint)}, and refuses a port that this switch cannot have. */
    ConnectPoint checked(ConnectPoint port) {
        DeviceId device =
                find(port.deviceId())
                        .orElseThrow(() -> new IllegalArgumentException(unknown(port.deviceId())));
        PortSelector.of(port.port()).checkFits(device);
        return new ConnectPoint(device, port.port());
    }

    /** The tenant with its switches given by ID, without the endpoints on unknown switches. */
    Tenant resolve(Tenant tenant) {
        if (tenant.endpoints().stream().allMatch(at -> hasScheme(at.port().deviceId()))) {
            return tenant;
        }
        List<TenantEndpoint> endpoints = new ArrayList<>();
        for (TenantEndpoint at : tenant.endpoints()) {
            find(at.port().deviceId())
                    .map(device -> new ConnectPoint(device, at.port().port()))
                    .map(ImmutableTenantEndpoint.copyOf(at)::withPort)
                    .ifPresent(endpoints::add);
        }
        return ImmutableTenant.copyOf(tenant).withEndpoints(endpoints);
    }

    /**
     * Whether an ID or a pattern means this switch, or every switch of this other pattern. A
     * pattern with a colon is compared with IDs, and any other with names.
     */
    public boolean covers(DeviceId selector, DeviceId device) {
        if (!isPattern(selector)) {
            return selector.equals(device);
        }
        boolean byName = !hasScheme(selector) && hasScheme(device);
        return Glob.matches(
                selector.toString(), byName ? names.getOrDefault(device, "") : device.toString());
    }

    /** Whether two IDs or patterns are known to share a switch. */
    boolean overlap(DeviceId one, DeviceId other) {
        return covers(one, other)
                || covers(other, one)
                || (isPattern(one)
                        && isPattern(other)
                        && names.keySet().stream()
                                .anyMatch(device -> covers(one, device) && covers(other, device)));
    }

    /** Whether the first means every port that the second does. Neither has a switch's name. */
    boolean covers(ConnectPoint selector, ConnectPoint port) {
        return covers(selector.deviceId(), port.deviceId())
                && PortSelector.of(selector.port()).covers(PortSelector.of(port.port()));
    }

    /** Whether two selectors are known to share a port. Neither has a switch's name. */
    public boolean overlap(ConnectPoint one, ConnectPoint other) {
        return overlap(one.deviceId(), other.deviceId())
                && PortSelector.of(one.port()).overlaps(PortSelector.of(other.port()));
    }

    boolean hasNamesOf(SwitchNames other) {
        return names.equals(other.names);
    }
}
