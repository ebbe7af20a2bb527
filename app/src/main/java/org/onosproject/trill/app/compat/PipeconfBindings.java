package org.onosproject.trill.app.compat;

import java.lang.reflect.InvocationHandler;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * ONOS asks the cluster's storage which pipeconf a switch has, four times for each frame that the
 * switch sends it. One port's flood then delays every other port's probes until trunks fail. ONOS
 * never changes or removes a switch's pipeconf, so this class remembers the switches that have
 * ours.
 */
@Workaround(versions = "2.5 to 2.7")
public final class PipeconfBindings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PipeconfBindings.class);

    private final Set<Object> bound = ConcurrentHashMap.newKeySet();
    private final PiPipeconfId pipeconf;
    private Runnable restore = () -> {};

    /**
     * @param service ONOS's own object behind its pipeconf service
     */
    public PipeconfBindings(Object service, PiPipeconfId pipeconf) {
        this.pipeconf = pipeconf;
        try {
            restore = PrivateFields.intercept(service, "pipeconfMappingStore", this::remembering);
        } catch (ReflectiveOperationException e) {
            LOG.warn("This version of ONOS may read its storage for each frame of a P4 switch", e);
        }
    }

    private InvocationHandler remembering(Object store) {
        return (proxy, method, arguments) -> {
            boolean asksForPipeconf = method.getName().equals("getPipeconfId");
            if (asksForPipeconf && bound.contains(arguments[0])) {
                return pipeconf;
            }
            Object answer = PrivateFields.forward(store, method, arguments);
            if (asksForPipeconf && pipeconf.equals(answer)) {
                bound.add(arguments[0]);
            }
            return answer;
        };
    }

    @Override
    public void close() {
        restore.run();
    }
}
