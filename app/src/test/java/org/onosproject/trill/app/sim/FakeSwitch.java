package org.onosproject.trill.app.sim;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.meter.DefaultMeter;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterFeatures;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterRequest;
import org.onosproject.net.meter.MeterStoreResult;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFPort;

/**
 * An OpenFlow switch with two ports, and what ONOS's cluster-wide stores hold of its groups and
 * meters.
 */
public final class FakeSwitch {
    public static final DeviceId ID = DeviceId.deviceId("of:0000000000000001");
    public static final ConnectPoint PORT = new ConnectPoint(ID, PortNumber.portNumber(1));
    static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);

    public final Map<FlowRule, FlowRule> rules = new LinkedHashMap<>();

    /** How many frames each rule has matched. */
    public final Map<FlowRule, Long> frames = new HashMap<>();

    /** The meters that the switch itself holds. */
    public final Set<MeterId> meters = new HashSet<>();

    /** How many rules have been added, changed or removed. */
    public int writes;

    /** How long the switch takes over each rule, before it answers the barrier. */
    public long millisPerRule;

    /** Whether the switch takes the meters that ONOS sends. */
    public boolean takesMeters = true;

    /** Whether ONOS's store has the switch's meter features. */
    public boolean hasMeterFeatures = true;

    final Map<Integer, OFPortDesc> ports = new TreeMap<>();
    private final Map<GroupKey, Group> groups = new HashMap<>();
    private final Map<MeterId, Meter> storedMeters = new HashMap<>();
    private long lastMeter;

    FakeSwitch() {
        addPort(1);
        addPort(2);
    }

    OFPortDesc addPort(int number) {
        return ports.computeIfAbsent(
                number,
                absent ->
                        OF.buildPortDesc()
                                .setName("eth" + number)
                                .setPortNo(OFPort.of(number))
                                .setHwAddr(
                                        org.projectfloodlight.openflow.types.MacAddress.of(
                                                0x0200_0000_0100L + number))
                                .build());
    }

    /** Gives false if the rule names a meter that the switch lacks. */
    boolean add(FlowRule rule) {
        Instructions.MeterInstruction meter = rule.treatment().metered();
        if (meter != null && !meters.contains(meter.meterId())) {
            return false;
        }
        rules.put(rule, rule);
        return true;
    }

    /** As ONOS does at each poll of the meters. */
    public void sendMeters() {
        if (takesMeters) {
            meters.addAll(storedMeters.keySet());
        }
    }

    // ONOS's group service.

    public Iterable<Group> getGroups(DeviceId device, ApplicationId application) {
        return List.copyOf(groups.values());
    }

    public Group getGroup(DeviceId device, GroupKey key) {
        return groups.get(key);
    }

    public void addGroup(GroupDescription description) {
        DefaultGroup group = new DefaultGroup(new GroupId(description.givenGroupId()), description);
        group.setState(Group.GroupState.ADDED);
        groups.put(description.appCookie(), group);
    }

    public void removeGroup(DeviceId device, GroupKey key, ApplicationId application) {
        groups.remove(key);
    }

    // ONOS's meter service and store.

    public Collection<Meter> getMeters(DeviceId device) {
        return List.copyOf(storedMeters.values());
    }

    public Meter submit(MeterRequest request) {
        checkArgument(hasMeterFeatures, "Must specify a cell id.");
        MeterId id = MeterId.meterId(++lastMeter);
        storedMeters.put(
                id,
                DefaultMeter.builder()
                        .forDevice(ID)
                        .fromApp(request.appId())
                        .withBands(request.bands())
                        .withCellId(id)
                        .build());
        sendMeters();
        return storedMeters.get(id);
    }

    public void withdraw(MeterRequest request, MeterId id) {
        storedMeters.remove(id);
        meters.remove(id);
    }

    public MeterStoreResult storeMeterFeatures(MeterFeatures features) {
        hasMeterFeatures = features.maxMeter() > 0;
        return MeterStoreResult.success();
    }
}
