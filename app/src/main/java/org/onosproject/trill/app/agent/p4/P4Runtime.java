package org.onosproject.trill.app.agent.p4;

import org.onlab.osgi.ServiceDirectory;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.trill.app.agent.SwitchDriver;

/**
 * What the P4 switches of one node share. Only an ONOS that has its P4Runtime bundles can make it.
 */
final class P4Runtime {
    private final Program program = new Program();
    private final ServiceDirectory services;
    private final ApplicationId application;
    private final SwitchDriver.Listener listener;

    P4Runtime(
            ServiceDirectory services, ApplicationId application, SwitchDriver.Listener listener) {
        this.services = services;
        this.application = application;
        this.listener = listener;
    }

    PiPipeconf pipeconf() {
        return program.pipeconf();
    }

    ApplicationId application() {
        return application;
    }

    SwitchDriver.Listener listener() {
        return listener;
    }

    EntryCodec codec(DeviceId device) {
        return new EntryCodec(program.config().getP4Info(), application, device);
    }

    /** It may block. */
    P4RuntimeSwitch reach(DeviceId device, long mastershipTerm) {
        return new P4RuntimeSwitch(services, program, device, mastershipTerm);
    }
}
