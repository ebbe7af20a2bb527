package org.onosproject.trill.app.agent.p4;

import com.google.rpc.Status;
import io.grpc.ManagedChannel;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.AbstractStub;
import java.util.List;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.core.ApplicationId;
import org.onosproject.grpc.api.GrpcChannelController;
import org.onosproject.net.DeviceId;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.p4runtime.api.P4RuntimeController;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeGrpc;

/**
 * What the P4 switches of one node share. Only an ONOS that has its P4Runtime bundles can make it.
 */
final class P4Runtime {
    private static final Logger LOG = LoggerFactory.getLogger(P4Runtime.class);

    private final Program program = new Program();
    private final ServiceDirectory services;
    private final ApplicationId application;
    private final SwitchDriver.Listener listener;

    P4Runtime(
            ServiceDirectory services, ApplicationId application, SwitchDriver.Listener listener) {
        this.services = services;
        this.application = application;
        this.listener = listener;
        importPackages();
    }

    /**
     * Has this one thread load a class of each package that the bundle imports dynamically. If two
     * threads are first to use a package at once, Felix can tell one that its class does not exist,
     * and the JVM remembers that for good.
     */
    private static void importPackages() {
        LOG.debug(
                "P4Runtime is provided by {}",
                List.of(
                        P4RuntimeController.class,
                        GrpcChannelController.class,
                        P4RuntimeGrpc.class,
                        ManagedChannel.class,
                        AbstractStub.class,
                        StatusProto.class,
                        Status.class));
    }

    PiPipeconf pipeconf() {
        return program.pipeconf();
    }

    P4Info info() {
        return program.config().getP4Info();
    }

    ApplicationId application() {
        return application;
    }

    SwitchDriver.Listener listener() {
        return listener;
    }

    EntryCodec codec(DeviceId device) {
        return new EntryCodec(info(), application, device);
    }

    /** It may block. */
    P4RuntimeSwitch reach(DeviceId device, long mastershipTerm) {
        return new P4RuntimeSwitch(services, program, device, mastershipTerm);
    }
}
