package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/** Edits one part of the configuration document, and leaves the rest as its author wrote it. */
public final class ConfigDocument {
    private static final String APPOINTMENTS = "appointments";
    private static final String MIRRORS = "mirrors";

    /** The entry of a port, an RBridge or a mirror. It matches every spelling of the key. */
    public static final class Place {
        private final String section;
        private final String key;

        private Place(String section, String key) {
            this.section = section;
            this.key = key;
        }

        public static Place of(DeviceId device) {
            return new Place("rbridges", device.toString());
        }

        public static Place of(ConnectPoint port) {
            return new Place("ports", TrillJson.text(port));
        }

        public static Place ofMirror(String name) {
            return new Place(MIRRORS, name);
        }

        public String path() {
            return Field.path(section, key);
        }

        /** The same text for every spelling of a key, and for a switch's name and its ID. */
        private String canonical(String text, SwitchNames switches) {
            if (section.equals(MIRRORS)) {
                return text;
            }
            String normalized = Values.normalize(text);
            return section.equals("ports")
                    ? TrillJson.text(switches.resolve(Values.port(normalized)))
                    : switches.resolve(Values.device(normalized)).toString();
        }
    }

    private final StoredConfig stored;
    private final ObjectNode root;
    private final List<ConnectPoint> reopened = new ArrayList<>();

    public ConfigDocument(Catalog catalog) {
        this(ImmutableStoredConfig.builder().document(catalog.document()).build());
    }

    public ConfigDocument(StoredConfig stored) {
        this.stored = stored;
        this.root =
                (ObjectNode)
                        Documents.parse(
                                stored.document().getBytes(UTF_8), "", new ValidationErrors());
    }

    /**
     * Puts a whole document in the place of the stored one.
     *
     * @throws InvalidConfigException if it is bad, or if errors were found earlier
     */
    public static StoredConfig replace(StoredConfig stored, JsonNode document, Mistakes errors) {
        return Tenants.edit(
                stored, catalog -> catalog.replace(document, List.of(), Set.of(), errors));
    }

    /** RFC 7396: objects merge, null removes a key, and all else replaces. */
    public static JsonNode merge(JsonNode target, JsonNode patch) {
        if (!patch.isObject()) {
            return patch;
        }
        ObjectNode merged =
                target.isObject() ? target.deepCopy() : JsonNodeFactory.instance.objectNode();
        for (String key : ImmutableList.copyOf(patch.fieldNames())) {
            if (patch.get(key).isNull()) {
                merged.remove(key);
            } else {
                merged.set(key, merge(merged.path(key), patch.get(key)));
            }
        }
        return merged;
    }

    public JsonNode root() {
        return root;
    }

    /** Gives the settings at a place, or an empty object if there are none. */
    public JsonNode get(Place place) {
        JsonNode settings = root.path(place.section).path(spelling(place));
        return settings.isObject() ? settings : root.objectNode();
    }

    /** Replaces the settings at a place. An empty object removes the entry. */
    public ConfigDocument put(Place place, JsonNode settings) {
        JsonNode present = root.path(place.section);
        ObjectNode section = present.isObject() ? (ObjectNode) present : root.objectNode();
        if (settings.isObject() && settings.isEmpty()) {
            section.remove(spelling(place));
        } else {
            section.set(spelling(place), settings);
        }
        return setSection(place.section, section);
    }

    /** Opens what tenants have left on a port, also if its settings stay as they are. */
    public ConfigDocument reopen(ConnectPoint port) {
        reopened.add(switches().resolve(port));
        return this;
    }

    public ConfigDocument drain(DeviceId device, boolean drained) {
        Place place = Place.of(device);
        ObjectNode patch = root.objectNode().put("drained", drained ? Boolean.TRUE : null);
        return put(place, merge(get(place), patch));
    }

    /** The VLANs for which a port, or a foreign RBridge on its link, is appointed. */
    public VlanSet appointed(ConnectPoint port, Optional<Nickname> foreign) {
        ConnectPoint resolved = switches().resolve(port);
        return appointments().stream()
                .filter(appointment -> names(appointment, resolved, foreign))
                .map(Appointment::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** Replaces the appointments of a port, or of a foreign RBridge on its link. */
    public ConfigDocument appoint(ConnectPoint port, Optional<Nickname> foreign, VlanSet vlans) {
        if (appointed(port, foreign).equals(vlans)) {
            return this;
        }
        ConnectPoint resolved = switches().resolve(port);
        List<Appointment> present = appointments();
        ArrayNode appointments = root.arrayNode();
        for (int i = 0; i < present.size(); i++) {
            if (!names(present.get(i), resolved, foreign)) {
                appointments.add(root.path(APPOINTMENTS).get(i));
            }
        }
        if (!vlans.isEmpty()) {
            ObjectNode added =
                    appointments
                            .addObject()
                            .put("port", TrillJson.text(port))
                            .put("vlans", vlans.toString());
            foreign.ifPresent(nickname -> added.put("nickname", nickname.value()));
        }
        return setSection(APPOINTMENTS, appointments);
    }

    /**
     * Gives the edited configuration, ready to store. Like {@link #replace}, it checks the whole
     * document.
     */
    public StoredConfig result(Mistakes errors) {
        Map<String, String> vacated = new TreeMap<>(stored.vacated());
        reopened.forEach(port -> vacated.put(TrillJson.text(port), VacatedMark.ended().encode()));
        return replace(ImmutableStoredConfig.copyOf(stored).withVacated(vacated), root, errors);
    }

    /** The same, for the catalog that the document was taken from. */
    public Catalog applyTo(Catalog catalog, ValidationErrors errors) {
        Catalog next = catalog.withDocument(root, errors);
        for (ConnectPoint port : reopened) {
            next = next.reopen(port);
        }
        return next;
    }

    private List<Appointment> appointments() {
        return ConfigReader.document(root, new ValidationErrors()).appointments();
    }

    private ConfigDocument setSection(String name, JsonNode section) {
        if (section.isEmpty()) {
            root.remove(name);
        } else {
            root.set(name, section);
        }
        return this;
    }

    private SwitchNames switches() {
        return ConfigReader.switchNames(root);
    }

    private String spelling(Place place) {
        SwitchNames switches = switches();
        String wanted = place.canonical(place.key, switches);
        return ImmutableList.copyOf(root.path(place.section).fieldNames()).stream()
                .filter(key -> place.canonical(key, switches).equals(wanted))
                .findAny()
                .orElse(place.key);
    }

    private static boolean names(
            Appointment appointment, ConnectPoint port, Optional<Nickname> foreign) {
        return appointment.port().equals(port) && appointment.nickname().equals(foreign);
    }
}
