package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.plan.Punt;

/**
 * Frames that wait for the controller. Ports take turns, and so do the VLANs of each port, so one
 * that floods loses only its own. Control frames have queues and a share of their own.
 *
 * <p>A frame that was looped through a switch proves that the switch's earlier control frames have
 * been seen, so it never overtakes them.
 */
public final class PuntQueue {
    private static final int CONTROL_SHARE = 256;
    private static final int DATA_SHARE = 128;

    private static final int FIRST_TAG_AT = 2 * MacAddress.MAC_ADDRESS_LENGTH;
    private static final int TAG_LENGTH = 4;

    /** A switch classifies a frame by a leading S-tag as it does by a C-tag. */
    private static final ImmutableSet<Integer> TAG_TYPES = ImmutableSet.of(0x8100, 0x88A8);

    private final FairQueue<Waiting> control = new FairQueue<>();
    private final FairQueue<Waiting> data = new FairQueue<>();
    private final Map<DeviceId, SortedSet<Long>> controlWaiting = new HashMap<>();

    /** The keys have no frames. */
    private final Map<ImmutableDrops, Long> dropped = new HashMap<>();

    private long sequence;

    public synchronized void add(Punt punt) {
        Waiting waiting = new Waiting(punt, ++sequence);
        if (waiting.isControl()) {
            controlWaiting
                    .computeIfAbsent(punt.port().deviceId(), device -> new TreeSet<>())
                    .add(sequence);
        }
        (waiting.isControl() ? control : data)
                .add(punt.port(), waiting.vlan, waiting)
                .ifPresent(this::drop);
    }

    /** Takes the next few, control frames first, and the others in the order of their arrival. */
    public List<Punt> take() {
        return take(DATA_SHARE);
    }

    /** The same, with at most this many frames that are not control frames. */
    public synchronized List<Punt> take(int dataShare) {
        List<Waiting> taken = new ArrayList<>();
        control.take(CONTROL_SHARE, this::release, taken);
        int controlFrames = taken.size();
        data.take(dataShare, waiting -> true, taken);
        // An address that has moved belongs to the port where it spoke last.
        taken.subList(controlFrames, taken.size()).sort(comparingLong(waiting -> waiting.sequence));
        return taken.stream().map(waiting -> waiting.punt).collect(toImmutableList());
    }

    public synchronized boolean isEmpty() {
        return control.isEmpty() && data.isEmpty();
    }

    /** What was dropped since the last call. */
    public synchronized List<Drops> takeDropped() {
        List<Drops> taken = new ArrayList<>();
        dropped.forEach((kind, frames) -> taken.add(kind.withFrames(frames)));
        dropped.clear();
        return taken;
    }

    private void drop(Waiting waiting) {
        if (waiting.isControl()) {
            forget(waiting);
        }
        dropped.merge(
                ImmutableDrops.of(waiting.punt.port(), waiting.traffic, Drops.Cause.QUEUE_FULL, 0)
                        .withVlan(waiting.vlan),
                1L,
                Long::sum);
    }

    /** The oldest frame of a switch is never held back. */
    private boolean release(Waiting waiting) {
        if (isLoop(waiting.punt) && waitingAtSwitchOf(waiting).first() < waiting.sequence) {
            return false;
        }
        forget(waiting);
        return true;
    }

    private void forget(Waiting waiting) {
        SortedSet<Long> ofSwitch = waitingAtSwitchOf(waiting);
        ofSwitch.remove(waiting.sequence);
        if (ofSwitch.isEmpty()) {
            controlWaiting.remove(waiting.punt.port().deviceId());
        }
    }

    private SortedSet<Long> waitingAtSwitchOf(Waiting waiting) {
        return requireNonNull(controlWaiting.get(waiting.punt.port().deviceId()));
    }

    private static boolean isLoop(Punt punt) {
        return punt.port().port().equals(PortNumber.CONTROLLER);
    }

    private static Drops.Traffic traffic(Punt punt) {
        if (isLoop(punt)) {
            return Drops.Traffic.CONTROL;
        }
        if (punt.reason() == Punt.Reason.LEARN || punt.reason() == Punt.Reason.LEARN_REMOTE) {
            return Drops.Traffic.LEARNING;
        }
        return punt.reason() == Punt.Reason.HANDLE && isControl(punt.frame())
                ? Drops.Traffic.CONTROL
                : Drops.Traffic.SLOW_PATH;
    }

    private static boolean isControl(byte[] frame) {
        MacAddress destination =
                MacAddress.valueOf(Arrays.copyOf(frame, MacAddress.MAC_ADDRESS_LENGTH));
        int ethertype = word(frame, FIRST_TAG_AT + (isTagged(frame) ? TAG_LENGTH : 0));
        if (destination.isBroadcast()) {
            return ethertype == ControlFrames.PROBE_ETHERTYPE;
        }
        if (!destination.isMulticast()) {
            return ethertype == ControlFrames.IS_IS_ETHERTYPE;
        }
        return ControlFrames.isLinkLocal(destination)
                && !destination.equals(ControlFrames.ALL_RBRIDGES);
    }

    /** A switch's loops have no VLAN, so that they keep their order. */
    private static int vlan(Punt punt) {
        int id = word(punt.frame(), FIRST_TAG_AT + Short.BYTES) & Tag.VLAN_MASK;
        return !isLoop(punt) && isTagged(punt.frame()) && VlanSet.isVlan(id) ? id : VlanSet.NO_VLAN;
    }

    private static boolean isTagged(byte[] frame) {
        return TAG_TYPES.contains(word(frame, FIRST_TAG_AT));
    }

    /** It is 0 past the end of the frame. */
    private static int word(byte[] frame, int at) {
        return frame.length < at + Short.BYTES ? 0 : ByteBuffer.wrap(frame).getChar(at);
    }

    private static final class Waiting {
        final Punt punt;
        final long sequence;
        final Drops.Traffic traffic;
        final int vlan;

        Waiting(Punt punt, long sequence) {
            this.punt = punt;
            this.sequence = sequence;
            traffic = traffic(punt);
            vlan = vlan(punt);
        }

        boolean isControl() {
            return traffic == Drops.Traffic.CONTROL;
        }
    }
}
