package org.onosproject.trill.api.view;

import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;

/** Writes and reads the names that events give to their objects, such as {@code tenant:red}. */
public final class EventObjects {
    /** The object of an event that concerns the whole campus. It has no name. */
    public static final String CAMPUS = "campus";

    /** What comes before the colon. */
    public enum Type {
        TENANT,
        ENDPOINT,
        PORT,
        SWITCH,
        SETTING,
        MIRROR,
        STATION,
        LABEL,
        INTENT,
        NODE,
        ONOS,
        KEY;

        public String named(Object name) {
            return TrillJson.word(this) + ":" + name;
        }

        /** The object's name, if the object has this type. */
        public Optional<String> nameIn(String object) {
            String prefix = named("");
            return object.startsWith(prefix)
                    ? Optional.of(object.substring(prefix.length()))
                    : Optional.empty();
        }
    }

    private EventObjects() {}

    public static String port(ConnectPoint port) {
        return Type.PORT.named(TrillJson.text(port));
    }

    public static String endpoint(String tenant, ConnectPoint port) {
        return Type.ENDPOINT.named(tenant + "@" + TrillJson.text(port));
    }

    /** The object that the subject of a problem, or of an event of the protocol, speaks of. */
    public static String at(ProblemCode.Place place, String subject) {
        switch (place) {
            case SWITCH:
                return Type.SWITCH.named(subject);
            case PORT:
                return Type.PORT.named(subject.replaceFirst(" VLAN \\d+$", ""));
            case LABEL:
                return Type.LABEL.named(subject);
            case STATION:
                return Type.STATION.named(subject.replace(" in ", "@"));
            case ONOS:
                return Type.ONOS.named(subject);
            default:
                return CAMPUS;
        }
    }

    /** The name of a tenant, or of the tenant that has an endpoint. */
    public static Optional<String> tenantOf(String object) {
        return Type.TENANT
                .nameIn(object)
                .or(
                        () ->
                                Type.ENDPOINT
                                        .nameIn(object)
                                        .map(
                                                name ->
                                                        name.substring(
                                                                0, Math.max(0, separator(name)))));
    }

    /** The name of a port, or of the port that an endpoint is on. */
    public static Optional<String> portOf(String object) {
        return Type.PORT
                .nameIn(object)
                .or(
                        () ->
                                Type.ENDPOINT
                                        .nameIn(object)
                                        .map(name -> name.substring(separator(name) + 1)));
    }

    /** The names of tenants and of ports may both hold an at sign, but no tenant's has a slash. */
    private static int separator(String endpoint) {
        return endpoint.lastIndexOf('@', endpoint.indexOf('/'));
    }
}
