package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.core.packet.SystemId;

/** One of our switches, with its ports and the state of its control channel. */
public final class RBridge {
    private static final long GROUP_BIT = 1L << 40;

    /** A switch with one trunk shows that it bridges only when its stations broadcast. */
    private static final long STANDALONE_FOR = 60_000;

    private final Context context;
    private final DeviceId device;
    private final SystemId systemId;
    private final ProtocolClock clock;
    private final NavigableMap<Long, Port> ports = new TreeMap<>();
    private final PortIds portIds = new PortIds();
    private final Consumer<RBridge> awaitFlush;

    /** Confirmed revisions, by the time of their confirmation. */
    private final NavigableMap<Long, Long> settling = new TreeMap<>();

    private final Map<Long, ConnectPoint> formerNames = new TreeMap<>();

    private final Complaint systemIdInUse;
    private Map<PortNumber, Long> speeds = Map.of();
    private Set<PortNumber> bfdPorts = Set.of();
    private Set<PortNumber> notLivePorts = Set.of();
    private Nickname nickname;
    private @Nullable Nickname lostNickname;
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
    private long bridgedAt = Long.MIN_VALUE / 2;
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
        this.systemIdInUse = newComplaint();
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

    /** Its configured nickname, while a foreign RBridge holds that with a higher priority. */
    public @Nullable Nickname lostNickname() {
        return lostNickname;
    }

    public void setLostNickname(@Nullable Nickname lost) {
        lostNickname = lost;
    }

    Complaint newComplaint() {
        return new Complaint(context);
    }

    /** Another RBridge sends PDUs with its system ID. */
    public Complaint systemIdInUse() {
        return systemIdInUse;
    }

    /** The speeds that the switch reports for its ports, in megabits a second. */
    public Map<PortNumber, Long> speeds() {
        return speeds;
    }

    public void setSpeeds(Map<PortNumber, Long> megabits) {
        speeds = Map.copyOf(megabits);
    }

    /** The ports on which the switch runs BFD. */
    public Set<PortNumber> bfdPorts() {
        return bfdPorts;
    }

    /** The ports that have carrier, and that the switch's fast-failover groups avoid. */
    public Set<PortNumber> notLivePorts() {
        return notLivePorts;
    }

    public void setLiveness(Set<PortNumber> bfd, Set<PortNumber> notLive) {
        bfdPorts = ImmutableSet.copyOf(bfd);
        notLivePorts = ImmutableSet.copyOf(notLive);
    }

    public RBridgeConfig config() {
        return context.config().rbridge(device);
    }

    /**
     * Its ports, in order of number. A port that is down stays here while it matters to its link.
     */
    public Collection<Port> ports() {
        return ports.values();
    }

    public @Nullable Port port(long number) {
        return ports.get(number);
    }

    /** Adds a port that is down. */
    public Port addPort(PortNumber number, MacAddress mac) {
        return addPort(number, mac, PortIds.preferred(number));
    }

    /** Adds a port that is down. It gets the given Port ID unless another port has that. */
    public Port addPort(PortNumber number, MacAddress mac, int portId) {
        Port port =
                new Port(
                        this,
                        number,
                        portIds.take(number, portId),
                        mac,
                        context.config().port(new ConnectPoint(device, number)));
        ports.put(number.toLong(), port);
        return port;
    }

    public void remove(Port port) {
        if (ports.remove(port.number().toLong(), port)) {
            portIds.release(port.portId());
        }
    }

    /** Whether a Port ID is left for another port. */
    public boolean hasRoomForPort() {
        return ports.size() <= PortIds.MAX;
    }

    public boolean hasTrunks() {
        return ports.values().stream().anyMatch(Port::carriesTrill);
    }

    /** Whether the switch has shown that it cannot see what is behind a second VLAN tag. */
    public boolean readsOneTag() {
        return readsOneTag;
    }

    /** Whether the switch lacks some rules of the plan that it has confirmed. */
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
        bridgedAt = Long.MIN_VALUE / 2;
        sync = null;
    }

    public long connectedFor() {
        return context.now() - connectedAt;
    }

    /** Whether it has been connected to this leader, and is no longer heard from. */
    public boolean isLost() {
        return connectedAt != 0 && (!connected || isStalled());
    }

    public void disconnect() {
        connected = false;
    }

    /** The new switch that is presumed to be this one under another device ID. */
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

    /**
     * Whether the switch is gone for good: the operator has removed it, or it is back under another
     * ID.
     */
    public boolean isRemoved() {
        return removed || (!connected && successor != null && successor.isSynchronized());
    }

    /**
     * Whether the switch is unsynchronized, has neighbours, and has stopped answering all of them.
     */
    public boolean seemsDead() {
        List<Port> watched =
                ports().stream()
                        .filter(port -> port.liveness().isSilent() || port.liveness().isOverdue())
                        .collect(toImmutableList());
        return !inSync
                && !watched.isEmpty()
                && watched.stream().allMatch(port -> port.liveness().isSilent());
    }

    /** Notes that the switch has passed a frame that its rules would have stopped. */
    public void noteBridging() {
        bridgedAt = context.now();
    }

    /** Whether it is unsynchronized, and has lately been seen to bridge its ports. */
    public boolean isStandalone() {
        return !inSync && context.now() - bridgedAt < STANDALONE_FOR;
    }

    public void markRemoved() {
        removed = true;
    }

    /**
     * Whether ONOS reports the switch as connected although a Holding Time's loops have not
     * returned.
     */
    public boolean isStalled() {
        return connected
                && clock.unansweredFor() >= context.holdingTime()
                && Math.min(clock.sinceLastReturn(), context.now() - connectedAt)
                        > context.holdingTime();
    }

    /** Whether its Hellos are going out at this moment. */
    public boolean isResponsive() {
        return connected && clock.sinceLastReturn() <= 3 * context.probeInterval();
    }

    /**
     * Whether the switch follows the plan: its channel works, and it has confirmed a plan since the
     * channel last failed. An unsynchronized switch may still be running any earlier plan.
     */
    public boolean isSynchronized() {
        return inSync;
    }

    /** Updates {@link #isSynchronized}. Returns true if it changed. */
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

    /** An acknowledgement that completes when the switch confirms every decision made so far. */
    public PendingAck pendingAck() {
        if (unsent == null) {
            unsent = new PendingAck(this);
            awaitFlush.accept(this);
        }
        return unsent;
    }

    /** Notes that every decision so far is in this revision of the plan. */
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

    /** Returns true if a confirmation has just become older than the settle time. */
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
