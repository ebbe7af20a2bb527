package org.onosproject.trill.core.fdb;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Multiset;
import com.google.common.collect.SetMultimap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.link.model.Context;

/**
 * The addresses that a switch has asked for in vain. It gets an entry that floods their frames with
 * no copy, or a stream to such an address would use up its port's meter for learning.
 */
public final class UnknownDestinations {
    /** How long such an entry stays, in milliseconds. The next frame then renews it. */
    public static final long LIFETIME = 60_000;

    /** The most for one label on one switch. */
    public static final int LIMIT = 64;

    /** Is called for each change in the switches that have such an entry for an address. */
    public interface Listener {
        void flooded(Label label, MacAddress mac, ImmutableSet<DeviceId> switches);
    }

    @Tuple
    @Value.Immutable
    interface Request {
        Label label();

        MacAddress mac();

        DeviceId device();
    }

    private final Context context;
    private final SwitchLoad load;
    private final Listener listener;
    private final Map<Request, Long> oldestFirst = new LinkedHashMap<>();
    private final SetMultimap<Map.Entry<Label, MacAddress>, DeviceId> switches =
            LinkedHashMultimap.create();
    private final Multiset<Map.Entry<Label, DeviceId>> counts = HashMultiset.create();

    UnknownDestinations(Context context, SwitchLoad load, Listener listener) {
        this.context = context;
        this.load = load;
        this.listener = listener;
    }

    public void add(Label label, MacAddress mac, DeviceId device) {
        if (counts.count(Map.entry(label, device)) < LIMIT
                && !load.isFull(device)
                && switches.put(Map.entry(label, mac), device)) {
            oldestFirst.put(ImmutableRequest.of(label, mac, device), context.now());
            counts.add(Map.entry(label, device));
            load.addEntries(label, device, 1);
            listener.flooded(label, mac, of(label, mac));
        }
    }

    /** Forgets an address, and gives the switches that had asked for it. */
    ImmutableSet<DeviceId> take(Label label, MacAddress mac) {
        ImmutableSet<DeviceId> taken = of(label, mac);
        taken.forEach(device -> remove(ImmutableRequest.of(label, mac, device)));
        return taken;
    }

    void forget(Label label) {
        List.copyOf(oldestFirst.keySet()).stream()
                .filter(request -> request.label().equals(label))
                .forEach(this::remove);
    }

    void tick() {
        while (!oldestFirst.isEmpty()
                && oldestFirst.values().iterator().next() <= context.now() - LIFETIME) {
            remove(oldestFirst.keySet().iterator().next());
        }
    }

    private void remove(Request request) {
        Label label = request.label();
        oldestFirst.remove(request);
        switches.remove(Map.entry(label, request.mac()), request.device());
        counts.remove(Map.entry(label, request.device()));
        load.addEntries(label, request.device(), -1);
        listener.flooded(label, request.mac(), of(label, request.mac()));
    }

    private ImmutableSet<DeviceId> of(Label label, MacAddress mac) {
        return ImmutableSet.copyOf(switches.get(Map.entry(label, mac)));
    }
}
