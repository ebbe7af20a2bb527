package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.onosproject.trill.api.config.Values.seconds;
import static org.onosproject.trill.api.config.Values.whole;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/** Reads the configuration document strictly: every key is known, and every value is in range. */
public final class ConfigReader {
    /** Section 3 of the Appointed Forwarders draft. */
    static final int MAX_ROOT_CHANGE_INHIBITION = 30;

    static final int MAX_STATIONS = 1_000_000;

    static final int MAX_16_BITS = 0xFFFF;
    private static final int MAX_TREES = 6;
    private static final int MAX_SERIAL_UNICAST = 255;
    private static final int MAX_ETHERTYPES = 64;
    private static final int MIN_RULES = 1000;
    private static final int MAX_RULES = 10_000_000;
    private static final int MIN_MTU = 576;
    private static final int MAX_MTU = 16_000;
    private static final int FIRST_ETHERTYPE = 0x0600;
    private static final double MIN_PROBE_INTERVAL = 0.05;
    private static final int MAX_PROBE_INTERVAL = 60;
    private static final int MAX_SETTLE_TIME = 10;
    private static final int MAX_FENCE_AFTER = 86_400;

    /** RFC 6325 section 4.8.3. */
    private static final int MAX_STATION_AGE = 1_000_000;

    private static final ImmutableMap<Integer, String> RESERVED_ETHERTYPES =
            ImmutableMap.<Integer, String>builder()
                    .put(0x8100, "a tag")
                    .put(0x88A8, "a tag")
                    .put(0x9100, "a tag")
                    .put(0x893B, "a tag")
                    .put(0x8847, "MPLS")
                    .put(0x8848, "MPLS")
                    .put(0x22F3, "TRILL")
                    .put(0x22F4, "IS-IS")
                    .put(0x88B6, "the campus's own probe")
                    .build();

    private ConfigReader() {}

    /**
     * Reads a file.
     *
     * @throws InvalidConfigException with every bad field
     */
    public static CampusConfig read(byte[] document) {
        ValidationErrors errors = new ValidationErrors();
        return read(Documents.parse(document, "", errors), errors);
    }

    /**
     * Reads a parsed document.
     *
     * @throws InvalidConfigException with every bad field
     */
    public static CampusConfig read(JsonNode document) {
        return read(document, new ValidationErrors());
    }

    /** Like {@link #read(JsonNode)}, and also throws for errors that were found earlier. */
    public static CampusConfig read(JsonNode document, Mistakes errors) {
        return CatalogContents.of(StoredConfig.empty()).read(document, Set.of(), List.of(), errors);
    }

    /**
     * Reads a document that is to be stored. If it has static stations, the check is given it and
     * their fields.
     */
    static CampusConfig check(
            JsonNode document,
            Mistakes errors,
            BiConsumer<CampusConfig, List<Field>> checkStations) {
        List<Field> stations = new ArrayList<>();
        CampusConfig campus = readFields(document, errors, stations);
        if (!stations.isEmpty()) {
            checkStations.accept(campus, stations);
        }
        errors.check();
        return campus;
    }

    /** Records errors without throwing, and adds the field of each station that it reads. */
    private static CampusConfig readFields(
            JsonNode document, Mistakes errors, List<Field> stations) {
        Field root = new Field("", document, errors);
        if (!document.isObject()) {
            root.refuse("the configuration is an object; write {} for the defaults");
            errors.check();
        }
        ImmutableCampusConfig.Builder campus = ImmutableCampusConfig.builder();
        Profile profile = root.get("profile").as(Values.word(Profile.class)).orElse(Profile.DRAFT);
        readSettings(root, campus.profile(profile));
        Map<DeviceId, RBridgeConfig> rbridges = readRBridges(root.get("rbridges"));
        campus.rbridges(rbridges);
        SwitchNames switches = new SwitchNames(rbridges);
        campus.arpSuppression(readSuppressed(root.get("arpSuppression"), profile));
        readNeighbours(root, switches, campus);
        Map<ConnectPoint, Field> ports = root.get("ports").entries(switches::port);
        new PortReader(profile).readAll(ports, root.get("portDefaults"), rbridges, campus);
        readAppointments(root.get("appointments"), switches, campus);
        for (Field field : root.get("stations").items()) {
            readStation(field, switches)
                    .ifPresent(
                            station -> {
                                campus.addStations(station);
                                stations.add(field);
                            });
        }
        Field mirrors = root.get("mirrors");
        root.refuseUnknownKeys();
        ImmutableCampusConfig read = campus.build();
        PortReader.refuseRivals(read, ports);
        return read.withMirrors(ImmutableMap.copyOf(MirrorReader.readAll(mirrors, read)));
    }

    /**
     * Gives the effective configuration: the document, with the endpoints of the tenants added to
     * its ports, and without the VLANs that tenants have left.
     *
     * @throws InvalidConfigException if the document is bad, or conflicts with a tenant in force
     */
    public static CampusConfig effective(StoredConfig stored) {
        return Catalog.of(stored).effective();
    }

    /** Reads a stored document. Its static stations were checked when they were added. */
    static CampusConfig document(JsonNode document, Mistakes errors) {
        CampusConfig campus = readFields(document, errors, new ArrayList<>());
        errors.check();
        return campus;
    }

    /** The error message for a label that the profile does not allow. */
    static String notInProfile(Label label, Profile profile) {
        return String.format(
                "the %s profile does not allow label %s: X is %s to %s",
                TrillJson.word(profile), label, VlanSet.MIN, VlanSet.MAX);
    }

    private static void readSettings(Field root, ImmutableCampusConfig.Builder campus) {
        root.get("holdingTime")
                .as(whole(1, MAX_16_BITS))
                .map(Duration::ofSeconds)
                .ifPresent(campus::holdingTime);
        root.get("rootChangeInhibition")
                .as(seconds(0, MAX_ROOT_CHANGE_INHIBITION))
                .ifPresent(campus::rootChangeInhibition);
        root.get("handover")
                .as(Values.word(CampusConfig.Handover.class))
                .ifPresent(campus::handover);
        root.get("probeInterval")
                .as(seconds(MIN_PROBE_INTERVAL, MAX_PROBE_INTERVAL))
                .ifPresent(campus::probeInterval);
        root.get("settleTime").as(seconds(0, MAX_SETTLE_TIME)).ifPresent(campus::settleTime);
        root.get("fenceAfter").as(seconds(0, MAX_FENCE_AFTER)).ifPresent(campus::fenceAfter);
        root.get("trees").as(whole(1, MAX_TREES)).ifPresent(campus::trees);
        root.get("serialUnicast").as(whole(0, MAX_SERIAL_UNICAST)).ifPresent(campus::serialUnicast);
        root.get("snooping").as(Values::flag).ifPresent(campus::snooping);
        root.get("membershipTime")
                .as(seconds(1, MAX_STATION_AGE))
                .ifPresent(campus::membershipTime);
        root.get("stationAge").as(seconds(1, MAX_STATION_AGE)).ifPresent(campus::stationAge);
        root.get("maxStations").as(whole(0, MAX_STATIONS)).ifPresent(campus::maxStations);
        root.get("maxRules").as(whole(MIN_RULES, MAX_RULES)).ifPresent(campus::maxRules);
        root.get("stationMtu").as(whole(MIN_MTU, MAX_MTU)).ifPresent(campus::stationMtu);
        root.get("isisKey")
                .as(whole(0, IsisKey.MAX_ID))
                .map(OptionalInt::of)
                .ifPresent(campus::isisKey);
        root.get("isisKeyRequired").as(Values::flag).ifPresent(campus::isisKeyRequired);

        Field ethertypes = root.get("ethertypes");
        List<Field> items = ethertypes.items();
        if (items.size() > MAX_ETHERTYPES) {
            ethertypes.refuse(
                    "at most "
                            + MAX_ETHERTYPES
                            + " Ethertypes, because each costs rules on every switch");
        }
        items.forEach(
                item ->
                        item.required()
                                .as(ConfigReader::ethertype)
                                .ifPresent(campus::addEthertypes));
    }

    private static ImmutableSet<Label> readSuppressed(Field list, Profile profile) {
        return list.items().stream()
                .flatMap(item -> item.required().asLabels(text -> label(text, profile)).stream())
                .collect(toImmutableSet());
    }

    /** A bare number is refused, because its writer may mean a VLAN or a fine-grained label. */
    private static Label label(String text, Profile profile) {
        checkArgument(
                text.contains(".") || text.contains(":"),
                "write \"vlan:N\" for a VLAN, or \"X.Y\" for a fine-grained label");
        Label label = Label.parse(text);
        checkArgument(profile.allows(label), notInProfile(label, profile));
        return label;
    }

    /** Reads the keys that say how the campus shares ONOS with other applications. */
    private static void readNeighbours(
            Field root, SwitchNames switches, ImmutableCampusConfig.Builder campus) {
        Field chosen = root.get("switches");
        if (chosen.isPresent()) {
            campus.switches(readSet(chosen, switches::selector));
        }
        campus.ignoredApps(readSet(root.get("ignoredApps"), ConfigReader::application));
        root.get("publishHosts").as(Values::flag).ifPresent(campus::publishHosts);
    }

    private static <T> ImmutableSet<T> readSet(Field list, Function<String, T> parser) {
        return list.items().stream()
                .flatMap(item -> item.required().as(parser).stream())
                .collect(toImmutableSet());
    }

    private static String application(String text) {
        checkArgument(
                !text.isEmpty(), "expected an application's name, such as org.onosproject.dhcp");
        return text;
    }

    private static int ethertype(String text) {
        int type = whole(0, MAX_16_BITS).apply(text);
        checkArgument(
                type >= FIRST_ETHERTYPE, "a value under 0x0600 is a length, not an Ethertype");
        checkArgument(
                !RESERVED_ETHERTYPES.containsKey(type),
                "this Ethertype is %s, which a switch cannot carry as payload",
                RESERVED_ETHERTYPES.get(type));
        return type;
    }

    /** Reads the names of a stored document's switches, and nothing else. */
    static SwitchNames switchNames(JsonNode document) {
        return new SwitchNames(
                readRBridges(new Field("", document, new ValidationErrors()).get("rbridges")));
    }

    private static Map<DeviceId, RBridgeConfig> readRBridges(Field all) {
        Map<DeviceId, RBridgeConfig> rbridges = new LinkedHashMap<>();
        Map<Object, DeviceId> holders = new HashMap<>();
        for (Map.Entry<DeviceId, Field> entry : all.entries(Values::deviceId).entrySet()) {
            DeviceId device = entry.getKey();
            RBridgeConfig rbridge = readRBridge(entry.getValue());
            rbridges.put(device, rbridge);
            rbridge.nickname()
                    .map(nickname -> holders.putIfAbsent(nickname, device))
                    .ifPresent(first -> refuseDuplicate(entry.getValue(), "nickname", first));
            Optional.ofNullable(rbridge.name())
                    .map(name -> holders.putIfAbsent(name, device))
                    .ifPresent(first -> refuseDuplicate(entry.getValue(), "name", first));
        }
        return rbridges;
    }

    private static void refuseDuplicate(Field rbridge, String key, DeviceId first) {
        rbridge.get(key).refuse("duplicate " + key + ": " + first + " has it too");
    }

    private static RBridgeConfig readRBridge(Field field) {
        ImmutableRBridgeConfig.Builder rbridge = ImmutableRBridgeConfig.builder();
        if (field.expectObject()) {
            field.get("name").as(SwitchNames::parseName).ifPresent(rbridge::name);
            rbridge.nickname(field.get("nickname").as(Values::nickname));
            field.get("treeRootPriority")
                    .as(whole(0, MAX_16_BITS))
                    .ifPresent(rbridge::treeRootPriority);
            field.get("singleTag").as(Values::flag).ifPresent(rbridge::singleTag);
            field.get("ecn").as(Values::flag).ifPresent(rbridge::ecn);
            field.get("flowId").as(Values::flag).ifPresent(rbridge::flowId);
            field.get("drained").as(Values::flag).ifPresent(rbridge::drained);
            field.refuseUnknownKeys();
        }
        return rbridge.build();
    }

    private static void readAppointments(
            Field all, SwitchNames switches, ImmutableCampusConfig.Builder campus) {
        for (Field field : all.items()) {
            if (!field.required().expectObject()) {
                continue;
            }
            Optional<ConnectPoint> port = field.get("port").required().as(switches::port);
            Optional<VlanSet> vlans = field.get("vlans").required().asVlans();
            Optional<Nickname> nickname = field.get("nickname").as(Values::nickname);
            field.refuseUnknownKeys();
            if (port.isPresent() && vlans.isPresent()) {
                campus.addAppointments(ImmutableAppointment.of(port.get(), vlans.get(), nickname));
            }
        }
    }

    private static Optional<StaticStation> readStation(Field field, SwitchNames switches) {
        if (!field.required().expectObject()) {
            return Optional.empty();
        }
        Optional<ConnectPoint> port =
                field.get("port").required().as(text -> onePort(switches.port(text)));
        Optional<Integer> vlan = field.get("vlan").required().as(Values::vlan);
        Optional<MacAddress> mac = GuardReader.stationMac(field.get("mac").required());
        field.refuseUnknownKeys();
        if (port.isEmpty() || vlan.isEmpty() || mac.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                ImmutableStaticStation.of(Endpoint.of(port.get(), vlan.get()), mac.get()));
    }

    private static ConnectPoint onePort(ConnectPoint port) {
        checkArgument(
                !PortSelector.isPlural(port),
                "a station is on one port, so give its number or its name, and no range or pattern");
        return port;
    }
}
