package org.onosproject.trill.app.agent.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.MoreCollectors.onlyElement;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.DefaultPortStatistics;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.net.device.PortStatisticsDiscovery;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import p4.config.v1.P4InfoOuterClass.Counter;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.CounterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;

/**
 * Answers ONOS's polls of a P4 switch's ports from two counters of the program. ONOS passes the
 * result to every node, as it does an OpenFlow switch's.
 */
final class PortStatisticsReader extends AbstractHandlerBehaviour
        implements PortStatisticsDiscovery {
    /** As in OpenFlow, this stands for a count that the switch does not have. */
    private static final long NOT_COUNTED = -1;

    private static final Logger LOG = LoggerFactory.getLogger(PortStatisticsReader.class);

    private final P4Info info;
    private final Function<DeviceId, Optional<P4RuntimeSwitch>> switches;
    private final Function<DeviceId, List<Port>> ports;

    /**
     * @param switches gives a switch only while it is known to run our program
     */
    PortStatisticsReader(
            P4Info info,
            Function<DeviceId, Optional<P4RuntimeSwitch>> switches,
            Function<DeviceId, List<Port>> ports) {
        this.info = info;
        this.switches = switches;
        this.ports = ports;
    }

    /** ONOS keeps the last figures if the result is empty. */
    @Override
    public Collection<PortStatistics> discoverPortStatistics() {
        DeviceId device = data().deviceId();
        try {
            return switches.apply(device).map(this::read).orElse(List.of());
        } catch (IllegalStateException e) {
            // The switch's session reports a switch that does not answer.
            LOG.debug("The ports of {} were not read", device, e);
            return List.of();
        }
    }

    private List<PortStatistics> read(P4RuntimeSwitch target) {
        Map<Long, CounterData> received = cells(target, "received");
        Map<Long, CounterData> sent = cells(target, "sent");
        return ports.apply(target.device()).stream()
                .map(Port::number)
                .filter(port -> received.containsKey(port.toLong()))
                .filter(port -> sent.containsKey(port.toLong()))
                .map(
                        port ->
                                statistics(
                                        target.device(),
                                        port,
                                        requireNonNull(received.get(port.toLong())),
                                        requireNonNull(sent.get(port.toLong()))))
                .collect(toImmutableList());
    }

    /** By their index, which is the port's number. */
    private Map<Long, CounterData> cells(P4RuntimeSwitch target, String name) {
        int id =
                info.getCountersList().stream()
                        .map(Counter::getPreamble)
                        .filter(counter -> counter.getAlias().equals(name))
                        .collect(onlyElement())
                        .getId();
        Entity all =
                Entity.newBuilder()
                        .setCounterEntry(CounterEntry.newBuilder().setCounterId(id))
                        .build();
        return Maps.transformValues(
                Maps.uniqueIndex(
                        Lists.transform(target.read(List.of(all)), Entity::getCounterEntry),
                        cell -> cell.getIndex().getIndex()),
                CounterEntry::getData);
    }

    private static PortStatistics statistics(
            DeviceId device, PortNumber port, CounterData received, CounterData sent) {
        return DefaultPortStatistics.builder()
                .setDeviceId(device)
                .setPort(port)
                .setPacketsReceived(received.getPacketCount())
                .setBytesReceived(received.getByteCount())
                .setPacketsSent(sent.getPacketCount())
                .setBytesSent(sent.getByteCount())
                .setPacketsRxDropped(NOT_COUNTED)
                .setPacketsTxDropped(NOT_COUNTED)
                .setPacketsRxErrors(NOT_COUNTED)
                .setPacketsTxErrors(NOT_COUNTED)
                .build();
    }
}
