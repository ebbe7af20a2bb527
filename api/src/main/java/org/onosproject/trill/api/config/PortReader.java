package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.api.config.Values.seconds;
import static org.onosproject.trill.api.config.Values.whole;

import com.google.common.base.Splitter;
import com.google.common.collect.BiMap;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/** Reads the ports of one document. */
final class PortReader {
    /** A few bytes can ask for 4,094 mappings, so the size of the document does not bound them. */
    static final int MAX_MAPPINGS = 1_000_000;

    static final int MAX_PRIORITY = 7;

    /** Each range or pattern is compared with every other entry, and with every port. */
    private static final int MAX_PLURAL_ENTRIES = 1000;

    private static final int MAX_DRB_PRIORITY = 127;

    /** The largest metric with which IS-IS still uses a link (RFC 5305 section 3). */
    private static final int MAX_COST = 0xFFFFFE;

    private final Profile profile;
    private int mappings;

    PortReader(Profile profile) {
        this.profile = profile;
    }

    /** Adds {@code ports} and {@code portDefaults} to a campus that has these RBridges. */
    void readAll(
            Map<ConnectPoint, Field> ports,
            Field defaults,
            Map<DeviceId, RBridgeConfig> rbridges,
            ImmutableCampusConfig.Builder campus) {
        SwitchNames switches = new SwitchNames(rbridges);
        for (Map.Entry<ConnectPoint, Field> entry : ports.entrySet()) {
            ConnectPoint port = entry.getKey();
            Field field = entry.getValue();
            if (!field.isPresent()) {
                continue;
            }
            PortConfig config = read(field, hasSingleTagSwitch(port, rbridges, switches));
            campus.putPorts(port, config);
            if (namesVlans(field, config)) {
                campus.addPortsWithOwnVlans(port);
            }
            if (field.get("mode").isPresent()) {
                campus.addPortsWithOwnMode(port);
            }
        }
        campus.portDefaults(readDefaults(defaults, rbridges));
    }

    static boolean hasSingleTagSwitch(
            ConnectPoint port, Map<DeviceId, RBridgeConfig> rbridges, SwitchNames switches) {
        return SwitchNames.isPattern(port.deviceId())
                ? Maps.filterValues(rbridges, RBridgeConfig::singleTag).keySet().stream()
                        .anyMatch(device -> switches.covers(port.deviceId(), device))
                : rbridges.getOrDefault(port.deviceId(), RBridgeConfig.defaults()).singleTag();
    }

    /** Refuses ranges and patterns that are known to share a port on which neither would win. */
    static void refuseRivals(CampusConfig document, Map<ConnectPoint, Field> fields) {
        Map<ConnectPoint, Field> plural =
                Maps.filterKeys(
                        fields,
                        key -> PortSelector.isPlural(key) && document.ports().containsKey(key));
        if (plural.size() > MAX_PLURAL_ENTRIES) {
            throw new InvalidConfigException(
                    "ports",
                    null,
                    "more than " + MAX_PLURAL_ENTRIES + " entries have a range or a pattern");
        }
        if (plural.size() > 1) {
            PortEntries entries = new PortEntries(document);
            plural.forEach(
                    (key, field) ->
                            entries.rival(key)
                                    .ifPresent(
                                            rival ->
                                                    field.refuse(
                                                            "this entry shares ports with "
                                                                    + rival
                                                                    + ", and neither is the more specific; make them disjoint")));
        }
    }

    /** An {@code "untagged": 0} or an empty {@code labels} names no VLAN. */
    private static boolean namesVlans(Field field, PortConfig config) {
        return field.get("vlans").isPresent()
                || (field.get("untagged").isPresent() && config.untagged() != VlanSet.NO_VLAN)
                || !config.labels().isEmpty();
    }

    private PortConfig readDefaults(Field field, Map<DeviceId, RBridgeConfig> rbridges) {
        PortConfig defaults = read(field, false);
        if (defaults.lag() != null) {
            field.get("lag")
                    .refuse("it would join every unlisted port to one bond; move it to \"ports\"");
        }
        Set<DeviceId> singleTag = Maps.filterValues(rbridges, RBridgeConfig::singleTag).keySet();
        if (!defaults.labels().isEmpty() && !singleTag.isEmpty()) {
            field.get("labels")
                    .refuse(
                            singleTag.iterator().next()
                                    + " is a single-tag RBridge, which has no labels; move them to \"ports\"");
        }
        return defaults.mode() == PortConfig.Mode.DISABLED
                ? ImmutablePortConfig.copyOf(defaults).withTrunking(true)
                : defaults;
    }

    private PortConfig read(Field field, boolean singleTag) {
        if (!field.expectObject()) {
            return PortConfig.defaults();
        }
        ImmutablePortConfig.Builder port = ImmutablePortConfig.builder();
        field.get("mode").as(Values.word(PortConfig.Mode.class)).ifPresent(port::mode);
        readVlans(field, singleTag, port);
        field.get("drbPriority").as(whole(0, MAX_DRB_PRIORITY)).ifPresent(port::drbPriority);
        field.get("priorityMap")
                .entries(whole(0, MAX_PRIORITY))
                .forEach(
                        (from, to) ->
                                to.required()
                                        .as(whole(0, MAX_PRIORITY))
                                        .ifPresent(mapped -> port.putPriorityMap(from, mapped)));
        field.get("cost").as(whole(1, MAX_COST)).ifPresent(port::cost);
        field.get("multicastRouter").as(Values::flag).ifPresent(port::multicastRouter);
        port.rootChangeInhibition(
                field.get("rootChangeInhibition")
                        .as(seconds(0, ConfigReader.MAX_ROOT_CHANGE_INHIBITION)));
        GuardReader.maxStations(field.get("maxStations")).ifPresent(port::maxStations);
        field.get("trusted").as(Values::flag).ifPresent(port::trusted);
        field.get("peering").as(Values::flag).ifPresent(port::peering);
        field.get("loopGuard").as(Values::flag).ifPresent(port::loopGuard);
        field.get("edge").as(Values::flag).ifPresent(port::edge);
        field.get("lag").as(Tenant::checkName).ifPresent(port::lag);
        field.get("lacp").as(Values::flag).ifPresent(port::lacp);
        port.stormControl(GuardReader.stormControl(field.get("stormControl")));
        field.refuseUnknownKeys();
        PortConfig config = port.build();
        refuseOnTrunk(field.get("edge"), config.edge(), config.mode());
        refuseOnTrunk(field.get("lag"), config.lag() != null, config.mode());
        checkPeering(field.get("peering"), config);
        return config;
    }

    /** The modes that peering needs already rule out {@code edge} and {@code lag}. */
    private static void checkPeering(Field field, PortConfig config) {
        if (!config.peering() || leadsToRBridges(config.mode())) {
            return;
        }
        if (config.edge() || config.lag() != null) {
            field.refuse(
                    "this key is for a port that leads to RBridges, but \""
                            + (config.edge() ? "edge" : "lag")
                            + "\" is for one that leads to a host; remove one of the two");
        } else {
            field.refuse(
                    "a peering port needs the mode trunk, p2p or hybrid, and this one has the mode "
                            + TrillJson.word(config.mode()));
        }
    }

    private static boolean leadsToRBridges(PortConfig.Mode mode) {
        return mode == PortConfig.Mode.TRUNK
                || mode == PortConfig.Mode.P2P
                || mode == PortConfig.Mode.HYBRID;
    }

    private static void refuseOnTrunk(Field field, boolean set, PortConfig.Mode mode) {
        if (set && leadsToRBridges(mode)) {
            field.refuse(
                    "this key is for a port that leads to a host, but the mode "
                            + TrillJson.word(mode)
                            + " is for one that leads to RBridges; remove one of the two");
        }
    }

    private void readVlans(Field field, boolean singleTag, ImmutablePortConfig.Builder port) {
        Field vlansField = field.get("vlans");
        Field untaggedField = field.get("untagged");
        Field designatedField = field.get("designatedVlan");
        Field labelsField = field.get("labels");

        Optional<VlanSet> listed = vlansField.asVlans();
        Optional<Integer> untagged =
                untaggedField.isNull()
                        ? Optional.of(VlanSet.NO_VLAN)
                        : untaggedField.as(
                                text -> text.equals("0") ? VlanSet.NO_VLAN : Values.vlan(text));
        Optional<Integer> untaggedVlan = untagged.filter(VlanSet::isVlan);
        Optional<Integer> designated = designatedField.as(Values::vlan);
        Map<VlanSet, Field> ranges = labelsField.entries(PortReader::vlanRange);

        // If the list is bad, count every VLAN as enabled, to avoid follow-on errors.
        VlanSet enabled =
                vlansField.isPresent()
                        ? listed.orElse(VlanSet.ALL)
                        : implied(untaggedVlan, ranges.keySet());
        untaggedVlan.ifPresent(vlan -> checkEnabled(untaggedField, VlanSet.of(vlan), enabled));
        designated.ifPresent(vlan -> checkEnabled(designatedField, VlanSet.of(vlan), enabled));
        ranges.forEach((range, target) -> checkEnabled(target, range, enabled));
        if (singleTag && !ranges.isEmpty()) {
            labelsField.refuse(
                    "a single-tag RBridge has no labels; remove them, or its \"singleTag\"");
        }

        port.vlans(enabled).labels(readLabels(ranges));
        untagged.ifPresent(port::untagged);
        designated.ifPresent(port::designatedVlan);
    }

    private static VlanSet implied(Optional<Integer> untagged, Set<VlanSet> mapped) {
        VlanSet named =
                mapped.stream()
                        .reduce(untagged.map(VlanSet::of).orElse(VlanSet.NONE), VlanSet::union);
        return named.isEmpty() ? PortConfig.defaults().vlans() : named;
    }

    private static void checkEnabled(Field field, VlanSet used, VlanSet enabled) {
        VlanSet missing = used.minus(enabled);
        if (!missing.isEmpty()) {
            field.refuse("VLAN " + missing + " is not enabled on this port; add it to \"vlans\"");
        }
    }

    private Map<Integer, Label> readLabels(Map<VlanSet, Field> ranges) {
        BiMap<Integer, Label> labels = HashBiMap.create();
        ranges.forEach(
                (range, target) -> {
                    mappings += range.size();
                    if (mappings > MAX_MAPPINGS) {
                        throw new InvalidConfigException(
                                target.path(),
                                null,
                                "the ports map more than " + MAX_MAPPINGS + " VLANs in all");
                    }
                    target.required()
                            .asLabels(text -> firstLabel(text, range.size()))
                            .flatMap(first -> map(range, first, labels))
                            .ifPresent(target::refuse);
                });
        return new TreeMap<>(labels);
    }

    /** Maps each VLAN of a range, and returns why if one cannot be. */
    private Optional<String> map(VlanSet range, Label first, BiMap<Integer, Label> labels) {
        for (int vlan : range) {
            Label label = Label.fine(first.value() + vlan - range.first());
            if (!profile.allows(label)) {
                return Optional.of(ConfigReader.notInProfile(label, profile));
            }
            if (labels.containsKey(vlan)) {
                return Optional.of("VLAN " + vlan + " is already mapped, to " + labels.get(vlan));
            }
            Integer other = labels.inverse().get(label);
            if (other != null) {
                return Optional.of(
                        String.format(
                                "VLANs %s and %s both map to label %s, so the mapping cannot be reversed at egress",
                                other, vlan, label));
            }
            labels.put(vlan, label);
        }
        return Optional.empty();
    }

    private static VlanSet vlanRange(String text) {
        VlanSet vlans = VlanSet.parse(text);
        checkArgument(
                vlans.ranges().size() == 1, "expected one VLAN or one range, such as \"10-19\"");
        return vlans;
    }

    /** Reads {@code "100.0"} or {@code "100.0-100.9"}, for a range of so many VLANs. */
    private static Label firstLabel(String text, int count) {
        List<String> ends = Splitter.on('-').limit(2).splitToList(text);
        Label first = Values.fineLabel(ends.get(0));
        int last = first.value() + count - 1;
        checkArgument(
                last <= Label.MAX_VALUE, "%s labels from %s run past the last label", count, first);
        checkArgument(
                ends.size() == 1 || Values.fineLabel(ends.get(1)).value() == last,
                "for %s VLANs the labels run from %s to %s",
                count,
                first,
                Label.fine(last));
        return first;
    }
}
