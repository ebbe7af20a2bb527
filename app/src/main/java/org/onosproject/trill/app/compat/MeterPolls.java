package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowEventListener;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterStats;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;

/**
 * Reads the answers to ONOS's own polls of the meters, since its store does not keep what they
 * drop.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MeterPolls implements OpenFlowEventListener {
    private final BiConsumer<DeviceId, List<MeterReading>> listener;

    public MeterPolls(BiConsumer<DeviceId, List<MeterReading>> listener) {
        this.listener = listener;
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFMeterStatsReply) {
            listener.accept(
                    DeviceId.deviceId(Dpid.uri(dpid)),
                    ((OFMeterStatsReply) message)
                            .getEntries().stream()
                                    .map(MeterPolls::read)
                                    .collect(toImmutableList()));
        }
    }

    private static MeterReading read(OFMeterStats meter) {
        return ImmutableMeterReading.of(
                meter.getMeterId(),
                TimeUnit.SECONDS.toMillis(meter.getDurationSec()),
                meter.getBandStats().stream()
                        .mapToLong(band -> band.getPacketBandCount().getValue())
                        .sum());
    }
}
