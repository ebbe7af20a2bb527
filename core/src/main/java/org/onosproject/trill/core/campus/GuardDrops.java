package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;

/** Reports the ports and endpoints whose frames storm control, a binding or the tag check drops. */
final class GuardDrops {
    private final Context context;

    /** By problem and subject. */
    private final Map<Map.Entry<ProblemCode, String>, Loss> losses = new LinkedHashMap<>();

    GuardDrops(Context context) {
        this.context = context;
    }

    /** Takes the drops of storm control or of a MAC binding. */
    void dropped(Drops drops) {
        boolean unbound = drops.traffic() == Drops.Traffic.UNBOUND_SOURCE;
        add(
                unbound ? ProblemCode.UNBOUND_SOURCE : ProblemCode.STORM_CONTROL,
                drops.port(),
                drops.vlan(),
                unbound
                        ? "frames from addresses that it is not bound to"
                        : TrillJson.word(drops.traffic()).replace('_', ' ')
                                + " frames over the limit",
                drops.frames());
    }

    /**
     * A frame from this VLAN was not sent to a port, where its next tag would have been outermost.
     */
    void nestedTag(Port port, int vlan) {
        context.count(port, "nested_tag_filtered");
        add(
                ProblemCode.NESTED_TAG,
                port.id(),
                vlan,
                "copies for untagged ports, of frames with a further tag",
                1);
    }

    private void add(ProblemCode code, ConnectPoint port, int vlan, String what, long frames) {
        Loss loss =
                losses.compute(
                        Map.entry(code, context.subject(port, vlan)),
                        (key, old) ->
                                old != null && isRecent(old) ? old : new Loss(port.deviceId()));
        loss.frames.merge(what, frames, Long::sum);
        loss.lastAt = context.now();
    }

    private boolean isRecent(Loss loss) {
        return context.now() - loss.lastAt < SlowPathDrops.NAMED_FOR;
    }

    List<Problem> problems(Predicate<DeviceId> known) {
        losses.values().removeIf(loss -> !isRecent(loss) || !known.test(loss.device));
        List<Problem> found = new ArrayList<>();
        losses.forEach((key, loss) -> found.add(key.getKey().at(key.getValue(), loss.describe())));
        return found;
    }

    /** Drops that have followed each other without a long pause. */
    private static final class Loss {
        final Map<String, Long> frames = new TreeMap<>();
        final DeviceId device;
        long lastAt;

        Loss(DeviceId device) {
            this.device = device;
        }

        String describe() {
            return frames.entrySet().stream()
                    .map(each -> each.getValue() + " " + each.getKey())
                    .collect(joining(" and ", "it has lost ", ""));
        }
    }
}
