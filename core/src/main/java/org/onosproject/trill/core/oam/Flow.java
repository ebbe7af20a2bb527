package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * Frames that enter the campus at one place, and differ at most in the bits of their source
 * address.
 */
public final class Flow {
    final PlannedPath plan;

    private final ImmutableOamFrame frame;
    private final Function<EthernetFrame, PacketOut> entry;

    Flow(PlannedPath plan, ImmutableOamFrame frame, Function<EthernetFrame, PacketOut> entry) {
        this.plan = plan;
        this.frame = frame;
        this.entry = entry;
    }

    /** The frames enter the switch's rules as if they had arrived on the port. */
    public static Flow fromEndpoint(ConnectPoint port, ImmutableOamFrame frame, PlannedPath plan) {
        ConnectPoint tables = new ConnectPoint(port.deviceId(), PortNumber.TABLE);
        return new Flow(
                plan,
                frame,
                bytes -> ImmutablePacketOut.of(tables, bytes.toBytes()).withInPort(port.port()));
    }

    int size() {
        return frame.size();
    }

    Transaction one() {
        return with(frame);
    }

    /**
     * One frame with each flow hash. Together they take all the paths that frames of this priority
     * can.
     */
    List<Transaction> withEachHash() {
        return IntStream.range(0, OamFrame.SOURCES)
                .mapToObj(bits -> with(frame.withSourceBits(bits)))
                .collect(toImmutableList());
    }

    private Transaction with(OamFrame variant) {
        return new Transaction(plan, token -> entry.apply(variant.with(token)));
    }
}
