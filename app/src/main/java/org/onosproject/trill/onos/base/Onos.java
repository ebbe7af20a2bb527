package org.onosproject.trill.onos.base;

import org.immutables.value.Value;
import org.onosproject.app.ApplicationService;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.packet.PacketService;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.osgi.service.log.LogReaderService;

/** The services of ONOS that the application uses. */
@Value.Immutable
public interface Onos {
    ApplicationId application();

    NodeId node();

    CoreService core();

    ApplicationService applications();

    ClusterCommunicationService messaging();

    LeadershipService leadership();

    MastershipService mastership();

    MastershipTermService mastershipTerms();

    DeviceService devices();

    FlowRuleService flows();

    /**
     * The only way to enter a rule in ONOS's books, or strike it, without writing to the switch.
     */
    FlowRuleStore flowStore();

    GroupService groups();

    MeterService meters();

    PacketService packets();

    NetworkConfigRegistry networkConfig();

    EventDeliveryService events();

    LogReaderService log();

    ExtraneousRules extraneousRules();

    FlowBackups flowBackups();
}
