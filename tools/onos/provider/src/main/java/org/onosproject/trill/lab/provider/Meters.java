package org.onosproject.trill.lab.provider;

import static java.util.stream.Collectors.toList;
import static org.onosproject.trill.lab.provider.Switches.OF;
import static org.onosproject.trill.lab.provider.Switches.deviceId;

import com.google.common.base.Enums;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultBand;
import org.onosproject.net.meter.DefaultMeter;
import org.onosproject.net.meter.DefaultMeterFeatures;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterFailReason;
import org.onosproject.net.meter.MeterFeatures;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterOperation;
import org.onosproject.net.meter.MeterOperations;
import org.onosproject.net.meter.MeterProvider;
import org.onosproject.net.meter.MeterProviderRegistry;
import org.onosproject.net.meter.MeterProviderService;
import org.onosproject.net.meter.MeterState;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterBandStats;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFMeterStats;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.errormsg.OFMeterModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.meterband.OFMeterBand;
import org.projectfloodlight.openflow.protocol.ver13.OFMeterFlagsSerializerVer13;

/** Meters with drop bands. */
final class Meters extends SwitchProvider<MeterProvider, MeterProviderService>
        implements MeterProvider {
    private static final long ALL_METERS = 0xffff_ffffL;

    private final ApplicationId core;

    Meters(Switches switches, MeterProviderRegistry registry, ApplicationId core) {
        super(switches, registry, MeterProvider.class, SLOW_POLL);
        this.core = core;
    }

    @Override
    List<OFMessage> requests(OFFactory of) {
        return List.of(of.buildMeterStatsRequest().setMeterId(ALL_METERS).build());
    }

    @Override
    public void switchAdded(Dpid dpid) {
        DeviceId device = deviceId(dpid);
        service.pushMeterFeatures(
                device,
                switches.find(device)
                        .map(OpenFlowSwitch::getMeterFeatures)
                        .map(features -> features(device, features))
                        .orElse(DefaultMeterFeatures.noMeterFeatures(device)));
    }

    /** Like ONOS's own provider, a standby too erases the features for the whole cluster. */
    @Override
    public void switchRemoved(Dpid dpid) {
        service.deleteMeterFeatures(deviceId(dpid));
    }

    @Override
    public void performMeterOperation(DeviceId device, MeterOperations batch) {
        batch.operations().forEach(operation -> performMeterOperation(device, operation));
    }

    @Override
    public void performMeterOperation(DeviceId device, MeterOperation operation) {
        switches.write(
                device,
                List.of(meterMod(switches.factory(device), operation)),
                errors -> {
                    errors.values()
                            .forEach(
                                    error ->
                                            service.meterOperationFailed(operation, reason(error)));
                    if (errors.isEmpty()) {
                        readBack(Switches.dpid(device));
                    }
                },
                () -> service.meterOperationFailed(operation, MeterFailReason.TIMEOUT));
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFMeterStatsReply) {
            service.pushMeterMetrics(
                    deviceId(dpid),
                    ((OFMeterStatsReply) message)
                            .getEntries().stream()
                                    .map(entry -> held(deviceId(dpid), entry))
                                    .collect(toList()));
        }
    }

    private static OFMeterMod.Builder meterMod(OFFactory of, MeterOperation operation) {
        Meter meter = operation.meter();
        OFMeterMod.Builder message =
                of.buildMeterMod().setMeterId(((MeterId) meter.meterCellId()).id());
        if (operation.type() == MeterOperation.Type.REMOVE) {
            return message.setCommand(OFMeterModCommand.DELETE).setFlags(Set.of());
        }
        Set<OFMeterFlags> flags =
                EnumSet.of(
                        meter.unit() == Meter.Unit.PKTS_PER_SEC
                                ? OFMeterFlags.PKTPS
                                : OFMeterFlags.KBPS);
        if (meter.isBurst()) {
            flags.add(OFMeterFlags.BURST);
        }
        message.setCommand(
                        operation.type() == MeterOperation.Type.ADD
                                ? OFMeterModCommand.ADD
                                : OFMeterModCommand.MODIFY)
                .setFlags(flags);
        List<OFMeterBand> bands =
                meter.bands().stream().map(band -> write(meter, band)).collect(toList());
        return of.getVersion() == OFVersion.OF_13
                ? message.setMeters(bands)
                : message.setBands(bands);
    }

    private static OFMeterBand write(Meter meter, Band band) {
        if (band.type() != Band.Type.DROP) {
            throw new UnsupportedOperationException("the lab has only drop bands, not " + band);
        }
        return OF.meterBands().drop(band.rate(), meter.isBurst() ? band.burst() : 0);
    }

    private static MeterFailReason reason(OFErrorMsg error) {
        if (!(error instanceof OFMeterModFailedErrorMsg)) {
            return MeterFailReason.UNKNOWN;
        }
        String code = ((OFMeterModFailedErrorMsg) error).getCode().name();
        return Enums.getIfPresent(
                        MeterFailReason.class, code.replace("METER_EXISTS", "EXISTING_METER"))
                .or(MeterFailReason.UNKNOWN);
    }

    private static MeterFeatures features(DeviceId device, OFMeterFeatures features) {
        Set<OFMeterFlags> able =
                OFMeterFlagsSerializerVer13.ofWireValue((short) features.getCapabilities());
        // The meter store can serialise a HashSet, but no other kind of set.
        Set<Meter.Unit> units = new HashSet<>();
        if (able.contains(OFMeterFlags.PKTPS)) {
            units.add(Meter.Unit.PKTS_PER_SEC);
        }
        if (able.contains(OFMeterFlags.KBPS)) {
            units.add(Meter.Unit.KB_PER_SEC);
        }
        return DefaultMeterFeatures.builder()
                .forDevice(device)
                .withMaxMeters(features.getMaxMeter())
                .withMaxBands(features.getMaxBands())
                .withMaxColors(features.getMaxColor())
                .withBandTypes(new HashSet<>(Set.of(Band.Type.DROP)))
                .withUnits(units)
                .hasBurst(able.contains(OFMeterFlags.BURST))
                .hasStats(able.contains(OFMeterFlags.STATS))
                .build();
    }

    private Meter held(DeviceId device, OFMeterStats entry) {
        DefaultMeter meter =
                (DefaultMeter)
                        DefaultMeter.builder()
                                .forDevice(device)
                                .fromApp(core)
                                .withCellId(MeterId.meterId(entry.getMeterId()))
                                .withBands(
                                        entry.getBandStats().stream()
                                                .map(Meters::read)
                                                .collect(toList()))
                                .build();
        meter.setState(MeterState.ADDED);
        meter.setLife(entry.getDurationSec());
        meter.setReferenceCount(entry.getFlowCount());
        meter.setProcessedPackets(entry.getPacketInCount().getValue());
        meter.setProcessedBytes(entry.getByteInCount().getValue());
        return meter;
    }

    private static Band read(OFMeterBandStats counters) {
        DefaultBand band = (DefaultBand) DefaultBand.builder().ofType(Band.Type.DROP).build();
        band.setPackets(counters.getPacketBandCount().getValue());
        band.setBytes(counters.getByteBandCount().getValue());
        return band;
    }
}
