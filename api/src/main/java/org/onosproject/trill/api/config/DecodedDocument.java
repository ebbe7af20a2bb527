package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/**
 * A configuration document, with all that is looked up in it. A damaged document counts as empty,
 * because a change is how to repair it, and {@link #check} refuses to store one.
 */
final class DecodedDocument {
    final String text;
    final CampusConfig config;
    final SwitchNames switches;
    final PortEntries ports;

    /** Names the user of each label, in words that can begin an error message. */
    final Map<Label, String> labelUsers = new HashMap<>();

    /** The VLANs that some port has without a label. */
    final VlanSet plainVlans;

    private final List<BadField> faults;
    private final Supplier<Map<ConnectPoint, JsonNode>> entries =
            Suppliers.memoize(this::readEntries);

    DecodedDocument(String text, CampusConfig config) {
        this(text, config, List.of());
    }

    private DecodedDocument(String text, CampusConfig config, List<BadField> faults) {
        this.text = text;
        this.config = config;
        this.faults = faults;
        switches = SwitchNames.of(config);
        ports = new PortEntries(config);
        config.ports()
                .forEach(
                        (port, settings) ->
                                addUser(settings, "the configuration of " + TrillJson.text(port)));
        addUser(config.portDefaults(), "the configuration's portDefaults");
        plainVlans =
                Stream.concat(config.ports().values().stream(), Stream.of(config.portDefaults()))
                        .map(port -> port.vlans().minus(VlanSet.copyOf(port.labels().keySet())))
                        .reduce(PortConfig.defaults().vlans(), VlanSet::union);
    }

    /** Reads a stored document. Its static stations were checked when they were added. */
    static DecodedDocument of(String text) {
        try {
            ValidationErrors errors = new ValidationErrors();
            return new DecodedDocument(
                    text,
                    ConfigReader.document(
                            Documents.parse(text.getBytes(UTF_8), "", errors), errors));
        } catch (InvalidConfigException e) {
            return new DecodedDocument(text, CampusConfig.defaults(), e.fields());
        }
    }

    private void addUser(PortConfig port, String user) {
        port.labels().values().forEach(label -> labelUsers.putIfAbsent(label, user));
    }

    /** Throws {@link InvalidConfigException} if the document is damaged. */
    void check() {
        if (!faults.isEmpty()) {
            throw new InvalidConfigException(faults);
        }
    }

    /** A damaged document includes no switch, since it may have left some out. */
    boolean includes(DeviceId device) {
        Set<DeviceId> chosen = config.switches();
        return faults.isEmpty()
                && (chosen == null
                        || chosen.contains(device)
                        || chosen.stream().anyMatch(each -> switches.covers(each, device)));
    }

    boolean isSameAs(DecodedDocument other) {
        return text.equals(other.text);
    }

    /** A port's entry in the document, or a missing node. */
    JsonNode entry(ConnectPoint port) {
        return entries.get().getOrDefault(port, MissingNode.getInstance());
    }

    /** The keys under {@code ports} whose entries differ between the two. */
    Stream<ConnectPoint> portsChangedSince(DecodedDocument former) {
        return Sets.union(config.ports().keySet(), former.config.ports().keySet()).stream()
                .filter(port -> !entry(port).equals(former.entry(port)));
    }

    /**
     * Whether the two agree in all that can conflict with a tenant, apart from their ports' entries
     * and labels.
     */
    boolean hasSwitchesOf(DecodedDocument other) {
        return switches.hasNamesOf(other.switches)
                && config.profile() == other.config.profile()
                && singleTag().equals(other.singleTag());
    }

    private Set<DeviceId> singleTag() {
        return Maps.filterValues(config.rbridges(), RBridgeConfig::singleTag).keySet();
    }

    private Map<ConnectPoint, JsonNode> readEntries() {
        Map<ConnectPoint, JsonNode> found = new HashMap<>();
        if (faults.isEmpty()) {
            Documents.parse(text.getBytes(UTF_8), Documents.MAX_BYTES)
                    .path("ports")
                    .fields()
                    .forEachRemaining(
                            entry ->
                                    found.put(
                                            switches.port(Values.normalize(entry.getKey())),
                                            entry.getValue()));
        }
        return found;
    }
}
