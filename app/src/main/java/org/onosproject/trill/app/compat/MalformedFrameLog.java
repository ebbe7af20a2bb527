package org.onosproject.trill.app.compat;

import java.io.IOException;
import java.util.Collections;
import java.util.Dictionary;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * ONOS logs a stack trace for each packet-in that it cannot parse, on the one thread that reads the
 * switch. It then handles fewer frames than one port's meters pass, so a station that sends
 * malformed frames would hold up every other port's Hellos.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MalformedFrameLog {
    private static final Logger LOG = LoggerFactory.getLogger(MalformedFrameLog.class);
    private static final String LOGGING = "org.ops4j.pax.logging";
    private static final String LOGGER =
            "org.onosproject.openflow.controller.DefaultOpenFlowPacketContext";
    private static final String KEY = "log4j2.logger.malformedFrames";

    private MalformedFrameLog() {}

    /**
     * Turns that logger off, as Karaf's {@code log:set} does, unless it has been given a level. Or
     * takes that setting out again.
     */
    public static void setOff(ConfigurationAdmin admin, boolean off) {
        try {
            Configuration logging = admin.getConfiguration(LOGGING, null);
            Dictionary<String, Object> settings = logging.getProperties();
            if (settings == null) {
                return;
            }
            if (off && !Collections.list(settings.elements()).contains(LOGGER)) {
                settings.put(KEY + ".name", LOGGER);
                settings.put(KEY + ".level", "OFF");
                logging.update(settings);
                LOG.info("Turned off the logger {}", LOGGER);
            } else if (!off && "OFF".equals(settings.get(KEY + ".level"))) {
                settings.remove(KEY + ".name");
                settings.remove(KEY + ".level");
                logging.update(settings);
            }
        } catch (IOException e) {
            LOG.warn("Cannot set the level of the logger {}", LOGGER, e);
        }
    }
}
