package org.onosproject.trill.app.agent.p4;

import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.trill.app.compat.MergedDriverReset;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the pipeconf once ONOS has its P4Runtime bundles, which may be before the application
 * starts, later, or never. The bundle imports their packages dynamically, so it needs none of them.
 */
@Component(
        immediate = true,
        service = {})
public final class PipeconfComponent {
    private static final Logger LOG = LoggerFactory.getLogger(PipeconfComponent.class);
    private static final String PARSER = "org.onosproject.p4runtime.model.P4InfoParser";
    private static final PiPipeconfId ID = new PiPipeconfId(Pipeconf.ID);
    private static final String POLL_SECONDS = "5";

    @Reference private ComponentConfigService settings;
    @Reference private DriverAdminService drivers;
    @Reference private PiPipeconfService pipeconfs;

    private final BundleListener onBundle =
            event -> {
                if (event.getType() == BundleEvent.STARTED) {
                    register();
                }
            };
    private boolean wanted;

    @Activate
    synchronized void activate(BundleContext context) {
        wanted = true;
        context.addBundleListener(onBundle);
        register();
    }

    @Deactivate
    synchronized void deactivate(BundleContext context) {
        wanted = false;
        context.removeBundleListener(onBundle);
        if (pipeconfs.getPipeconf(ID).isPresent()) {
            pipeconfs.unregister(ID);
        }
    }

    private synchronized void register() {
        if (!wanted || pipeconfs.getPipeconf(ID).isPresent() || !hasParser()) {
            return;
        }
        MergedDriverReset.forget(drivers, ID);
        pipeconfs.register(Pipeconf.load());
        // A switch serves only once it has been polled, which by default takes ONOS up to 30 s.
        // A value that the operator has set stays.
        settings.preSetProperty(
                "org.onosproject.net.flow.impl.FlowRuleManager",
                "fallbackFlowPollFrequency",
                POLL_SECONDS,
                false);
        settings.preSetProperty(
                "org.onosproject.net.group.impl.GroupManager",
                "fallbackGroupPollFrequency",
                POLL_SECONDS,
                false);
    }

    /**
     * Asked by name, because the JVM would remember for good that a direct reference had failed.
     */
    private static boolean hasParser() {
        try {
            Class.forName(PARSER, false, PipeconfComponent.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            LOG.debug("P4 switches cannot join, as ONOS has no {}", PARSER);
            return false;
        }
    }
}
