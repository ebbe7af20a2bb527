package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.ImmutableCaptureRequest;

/** Reads the configuration's mirrors, and what a user asks of a capture. */
public final class MirrorReader {
    /** The leader looks at every mirror whenever the campus changes. */
    private static final int MAX_MIRRORS = 64;

    private static final double MIN_CAPTURE_SECONDS = 0.1;

    private MirrorReader() {}

    /** Reads the mirrors of a document whose other keys have been read. */
    static Map<String, MirrorConfig> readAll(Field all, CampusConfig document) {
        Map<String, Field> fields = all.verbatimEntries(Tenant::checkName);
        fields.values().removeIf(field -> !field.isPresent());
        Map<String, MirrorConfig> mirrors = new LinkedHashMap<>();
        if (fields.size() > MAX_MIRRORS) {
            all.refuse("a campus has at most " + MAX_MIRRORS + " mirrors");
        } else if (!fields.isEmpty()) {
            SwitchNames switches = SwitchNames.of(document);
            PortEntries ports = new PortEntries(document);
            fields.forEach(
                    (name, field) ->
                            read(field, switches, ports)
                                    .ifPresent(mirror -> mirrors.put(name, mirror)));
        }
        return mirrors;
    }

    private static Optional<MirrorConfig> read(
            Field field, SwitchNames switches, PortEntries ports) {
        if (!field.expectObject()) {
            return Optional.empty();
        }
        Optional<MirrorSource> source = readSource(field, switches::port);
        Field target = field.get("to").required();
        Optional<ConnectPoint> to = target.as(text -> onePort(switches.port(text)));
        field.refuseUnknownKeys();
        if (source.isEmpty() || to.isEmpty()) {
            return Optional.empty();
        }
        PortEntry entry = ports.covering(to.get());
        whyApart(source.get().port(), to.get())
                .or(() -> whyInUse(to.get(), entry.settings, entry.namesMode))
                .ifPresent(target::refuse);
        return Optional.of(ImmutableMirrorConfig.of(source.get(), to.get()));
    }

    /** Why the two ports cannot be the source and the target of one mirror. */
    public static Optional<String> whyApart(ConnectPoint source, ConnectPoint target) {
        if (!source.deviceId().equals(target.deviceId())) {
            return Optional.of(
                    "the target must be on the switch of the mirrored port, "
                            + source.deviceId()
                            + "; to see the frames from elsewhere, use a capture");
        }
        return source.equals(target)
                ? Optional.of("a port cannot be mirrored to itself")
                : Optional.empty();
    }

    /**
     * Why a port with these settings cannot be a target. Only a mode that the port's own entry
     * names keeps tenants and trunks off the port.
     */
    public static Optional<String> whyInUse(
            ConnectPoint target, PortConfig settings, boolean namesMode) {
        String port = TrillJson.text(target);
        if (settings.lag() != null) {
            return Optional.of(
                    "the target "
                            + port
                            + " is a member of the link aggregation "
                            + settings.lag());
        }
        if (namesMode && settings.mode() == PortConfig.Mode.DISABLED) {
            return Optional.empty();
        }
        return Optional.of(
                "the target "
                        + port
                        + " "
                        + use(settings.mode())
                        + "; a target needs an entry under \"ports\" with the mode disabled");
    }

    private static String use(PortConfig.Mode mode) {
        switch (mode) {
            case TRUNK:
            case P2P:
                return "is for a trunk";
            case ACCESS:
                return "serves stations";
            default:
                return "can serve stations or carry a trunk";
        }
    }

    /**
     * Reads a request for a capture, and adds each error to the field's {@link ValidationErrors}.
     * The result is empty if the port is bad.
     */
    public static Optional<CaptureRequest> readCapture(Field body, String login) {
        ImmutableCaptureRequest.Builder request = ImmutableCaptureRequest.builder().login(login);
        body.expectObject();
        Optional<MirrorSource> source = readSource(body, Values::port);
        body.get("count").as(Values.whole(1, CaptureRequest.MAX_FRAMES)).ifPresent(request::count);
        body.get("seconds")
                .as(Values.seconds(MIN_CAPTURE_SECONDS, CaptureRequest.MAX_SECONDS))
                .map(Duration::toMillis)
                .ifPresent(request::millis);
        body.refuseUnknownKeys();
        return source.map(frames -> request.source(frames).build());
    }

    private static Optional<MirrorSource> readSource(
            Field field, Function<String, ConnectPoint> ports) {
        Optional<ConnectPoint> port =
                field.get("port").required().as(ports.andThen(MirrorReader::onePort));
        int vlan = field.get("vlan").as(Values::vlan).orElse(VlanSet.NO_VLAN);
        MirrorSource.Direction direction =
                field.get("direction")
                        .as(Values.word(MirrorSource.Direction.class))
                        .orElse(MirrorSource.Direction.BOTH);
        return port.map(at -> ImmutableMirrorSource.of(at, vlan, direction));
    }

    private static ConnectPoint onePort(ConnectPoint port) {
        checkArgument(
                !PortSelector.isPlural(port),
                "expected one port, by its number or its name, and no range or pattern");
        return port;
    }
}
