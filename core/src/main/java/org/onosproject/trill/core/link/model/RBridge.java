package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.core.link.liveness.Renaming;
import org.onosproject.trill.core.packet.SystemId;

/** One of our switches, and how far we can trust what we know of it. */
public final class RBridge {
    private static final long GROUP_BIT = 1L << 40;

    private final Context context;
    private final DeviceId device;
    private final SystemId systemId;
    private final ProtocolClock clock;
    private final NavigableMap<Long, Port> ports = new TreeMap<>();
    private final Consumer<RBridge> awaitFlush;

    /** Confirmed revisions, by the time of their confirmation. */
    private final NavigableMap<Long, Long> settling = new TreeMap<>();

    private final Map<Long, ConnectPoint> formerNames = new TreeMap<>();

    private Nickname nickname;
    private boolean speaksTrill;
    private boolean readsOneTag;
    private boolean lacksRules;
    private boolean connected;
    private long connectedAt;
    private long confirmedRevision = -1;
    private @Nullable PendingAck unsent;
    private @Nullable PendingAck sync;
    private boolean inSync;
    private boolean removed;
    private @Nullable RBridge successor;

    RBridge(
            Context context,
            DeviceId device,
            SystemId systemId,
            Nickname nickname,
            Consumer<RBridge> awaitFlush) {
        this.context = context;
        this.awaitFlush = awaitFlush;
        this.device = device;
        this.systemId = systemId;
        this.nickname = nickname;
        this.clock = new ProtocolClock(context);
    }

    public DeviceId device() {
        return device;
    }

    public SystemId systemId() {
        return systemId;
    }

    /** A source address for frames that belong to no port. */
    public MacAddress mac() {
        return MacAddress.valueOf(systemId.value() & ~GROUP_BIT);
    }

    public Nickname nickname() {
        return nickname;
    }

    void rename(Nickname next) {
        nickname = next;
    }

    public RBridgeConfig config() {
        return context.config().rbridge(device);
    }

    /** In order of number. A port that is down stays here while it matters to its link. */
    public Collection<Port> ports() {
        return ports.values();
    }

    public @Nullable Port port(long number) {
        return ports.get(number);
    }

    /** The port starts down. */
    public Port addPort(PortNumber number, MacAddress mac) {
        Port port =
                new Port(
                        this, number, mac, context.config().port(new ConnectPoint(device, number)));
        ports.put(number.toLong(), port);
        return port;
    }

    public void remove(Port port) {
        ports.remove(port.number().toLong(), port);
    }

    public boolean hasTrunks() {
        return ports.values().stream().anyMatch(port -> port.trunk().isAdmitted());
    }

    /** Whether the switch has shown that it cannot see what is behind a second VLAN tag. */
    public boolean readsOneTag() {
        return readsOneTag;
    }

    /** Whether it has not taken some rules of the plan that it has confirmed. */
    public boolean lacksRules() {
        return lacksRules;
    }

    public void setLacksRules(boolean lacks) {
        lacksRules = lacks;
    }

    public void setReadsOneTag(boolean only) {
        readsOneTag = only;
    }

    /** Whether it sends real TRILL frames with no adapter. */
    public boolean speaksTrill() {
        return speaksTrill;
    }

    public void setSpeaksTrill(boolean natively) {
        speaksTrill = natively;
    }

    public ProtocolClock clock() {
        return clock;
    }

    /** Its protocol time: see {@link ProtocolClock}. */
    public long time() {
        return clock.time();
    }

    public boolean isConnected() {
        return connected;
    }

    public void connect() {
        connected = true;
        removed = false;
        connectedAt = context.now();
        sync = null;
    }

    public long connectedFor() {
        return context.now() - connectedAt;
    }

    public void disconnect() {
        connected = false;
    }

    /** The new switch that is presumed to be this one: see {@link Renaming}. */
    public @Nullable RBridge successor() {
        return successor;
    }

    public void setSuccessor(@Nullable RBridge next) {
        successor = next;
    }

    /** By port number, the names under an earlier device ID that the configuration still uses. */
    public Map<Long, ConnectPoint> formerNames() {
        return formerNames;
    }

    /** It will not come back: the operator has said so, or it is back under another ID. */
    public boolean isRemoved() {
        return removed || (!connected && successor != null && successor.isSynchronized());
    }

    /** It is out of touch, it has neighbours, and its ports have stopped answering them all. */
    public boolean seemsDead() {
        List<Port> watched =
                ports().stream()
                        .filter(port -> port.liveness().isSilent() || port.liveness().isOverdue())
                        .collect(toImmutableList());
        return !inSync
                && !watched.isEmpty()
                && watched.stream().allMatch(port -> port.liveness().isSilent());
    }

    public void markRemoved() {
        removed = true;
    }

    /** ONOS holds it connected, but no loop has come back for a Holding Time. */
    public boolean isStalled() {
        return connected
                && Math.min(clock.sinceLastReturn(), context.now() - connectedAt)
                        > context.holdingTime();
    }

    /** Whether its Hellos are going out at this moment. */
    public boolean isResponsive() {
        return connected && clock.sinceLastReturn() <= 3 * context.probeInterval();
    }

    /**
     * Whether it does what the plan says: its channel works, and it has confirmed a plan since the
     * channel last failed. A switch that is out of touch may be doing whatever it was last told.
     */
    public boolean isSynchronized() {
        return inSync;
    }

    /** Brings {@link #isInTouch} up to date, and tells whether it changed. */
    public boolean updateSynchronized() {
        if (!connected || isStalled()) {
            sync = null;
        } else if (sync == null) {
            sync = pendingAck();
        }
        boolean before = inSync;
        inSync = sync != null && sync.isConfirmed();
        return inSync != before;
    }

    /** A receipt for all that has been decided so far. */
    public PendingAck pendingAck() {
        if (unsent == null) {
            unsent = new PendingAck(this);
            awaitFlush.accept(this);
        }
        return unsent;
    }

    /** All that has been decided is now in this revision. */
    public void flushed(long revision) {
        if (unsent != null) {
            unsent.sentAs(revision);
            unsent = null;
        }
    }

    /** The last revision that the switch confirmed at least a settle time ago. */
    long confirmedRevision() {
        return confirmedRevision;
    }

    /** The last revision that the switch has confirmed. */
    long acknowledgedRevision() {
        return settling.values().stream().reduce(confirmedRevision, Math::max);
    }

    public void confirmed(long revision) {
        settling.merge(context.now(), revision, Math::max);
    }

    /** Tells whether a confirmation has just become old enough to act on. */
    public boolean settle() {
        if (settling.isEmpty()) {
            return false;
        }
        Map<Long, Long> settled = settling.headMap(context.now() - context.settleTime(), true);
        long before = confirmedRevision;
        confirmedRevision = settled.values().stream().reduce(before, Math::max);
        settled.clear();
        return confirmedRevision > before;
    }

    @Override
    public String toString() {
        return device.toString();
    }
}
