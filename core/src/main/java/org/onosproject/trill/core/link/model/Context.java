package org.onosproject.trill.core.link.model;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.core.packet.Authentication;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * What every part of the core shares: the configuration, the time, the counters, and the outputs
 * for frames and events.
 */
public final class Context {
    private final BiConsumer<ConnectPoint, byte[]> frames;
    private final Consumer<EventView> events;
    private final Map<String, Long> counters = new TreeMap<>();
    private final long tickInterval;
    private CampusConfig config;
    private long now;
    private boolean dryRun;
    private List<IsisKey> keys = List.of();
    private Authentication authentication = Authentication.NONE;

    public Context(
            CampusConfig config,
            long now,
            long tickInterval,
            BiConsumer<ConnectPoint, byte[]> frames,
            Consumer<EventView> events) {
        this.config = config;
        this.now = now;
        this.tickInterval = tickInterval;
        this.frames = frames;
        this.events = events;
        setKeys(keys);
    }

    public CampusConfig config() {
        return config;
    }

    public void setConfig(CampusConfig next) {
        config = next;
        setKeys(keys);
    }

    public void setKeys(Collection<IsisKey> stored) {
        keys = List.copyOf(stored);
        authentication = new Authentication(keys, config.isisKey(), config.isisKeyRequired());
    }

    public Authentication authentication() {
        return authentication;
    }

    /** The time of the current event, in milliseconds. */
    public long now() {
        return now;
    }

    public void advanceTo(long time) {
        now = Math.max(now, time);
    }

    /** The time between two ticks of the campus, in milliseconds. */
    public long tickInterval() {
        return tickInterval;
    }

    public long holdingTime() {
        return config.holdingTime().toMillis();
    }

    /** Three Hellos go out in a Holding Time, so that two may be lost. */
    public long helloInterval() {
        return holdingTime() / 3;
    }

    public long probeInterval() {
        return config.probeInterval().toMillis();
    }

    long settleTime() {
        return dryRun ? 0 : config.settleTime().toMillis();
    }

    /**
     * Marks the campus as a copy for a dry run. It has no real switches, so it does not wait for
     * them to settle.
     */
    public void becomeDryRun() {
        dryRun = true;
    }

    /**
     * Whether our RBridges run every timer of the draft between themselves, as independent RBridges
     * would.
     */
    public boolean draftTiming() {
        return config.handover() == CampusConfig.Handover.TIMERS;
    }

    public void send(ConnectPoint port, EthernetFrame frame) {
        frames.accept(port, frame.toBytes());
    }

    /** The action is a stable word for scripts, which docs/events.md lists. */
    public void log(EventView.Kind kind, String action, Object subject, String message) {
        events.accept(
                ImmutableEventView.builder()
                        .time(now)
                        .kind(kind)
                        .action(action)
                        .subject(subject.toString())
                        .message(message)
                        .build());
    }

    /**
     * Names a VLAN of a port in an event or a problem. The port's name is enough if it has no other
     * VLAN, or if no VLAN is given.
     */
    public String subject(ConnectPoint port, int vlan) {
        boolean whole = vlan == VlanSet.NO_VLAN || config.port(port).vlans().size() <= 1;
        return TrillJson.text(port) + (whole ? "" : " VLAN " + vlan);
    }

    /** Counts what became of a frame that the port gave to the controller. */
    public void count(Port port, Enum<?> outcome) {
        count(port, TrillJson.word(outcome));
    }

    public void count(Port port, String name) {
        count(port, name, 1);
    }

    public void count(Port port, String name, long frames) {
        counters.merge(name, frames, Long::sum);
        port.count(name, frames);
    }

    public Map<String, Long> counters() {
        return Collections.unmodifiableMap(counters);
    }
}
