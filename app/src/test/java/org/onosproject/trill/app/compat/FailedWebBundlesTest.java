package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Hashtable;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.app.sim.Simulation;
import org.ops4j.pax.web.service.spi.WebEvent;
import org.osgi.framework.Bundle;

class FailedWebBundlesTest {
    private static final long LONG_ENOUGH = 600_000;
    private final Throwable race =
            new IllegalStateException("LoginService has different IdentityService to a handler");
    private final Throwable bug = new IllegalStateException("no such servlet");

    private final Simulation simulation = new Simulation();
    private final FailedWebBundles listener = new FailedWebBundles();
    private final List<String> calls = new ArrayList<>();
    private final WebBundle ours = new WebBundle("/onos/trill");
    private final WebBundle rest = new WebBundle("/onos/v1");

    /** Reports its deployment when it is started, as Pax Web does. */
    private final class WebBundle {
        final String path;
        final Bundle bundle =
                Reflection.newProxy(
                        Bundle.class,
                        (proxy, method, arguments) -> answer(proxy, method.getName(), arguments));
        int state = Bundle.ACTIVE;
        Throwable failsAgain;

        WebBundle(String path) {
            this.path = path;
        }

        void report(Throwable failure) {
            int type = failure == null ? WebEvent.DEPLOYED : WebEvent.FAILED;
            listener.webEvent(new WebEvent(type, path, bundle, bundle, failure));
        }

        @SuppressWarnings("JdkObsolete") // OSGi's headers are a Dictionary.
        private Object answer(Object proxy, String method, Object[] arguments) {
            switch (method) {
                case "start":
                    calls.add("start " + path);
                    report(failsAgain);
                    return null;
                case "stop":
                    calls.add("stop " + path);
                    return null;
                case "getState":
                    return state;
                case "getBundleId":
                    return (long) path.hashCode();
                case "getHeaders":
                    return new Hashtable<>();
                case "hashCode":
                    return path.hashCode();
                case "equals":
                    return proxy == arguments[0];
                default:
                    return path;
            }
        }
    }

    @BeforeEach
    void start() {
        listener.start(simulation.newThreads());
    }

    @Test
    void allThatLostTheRaceStopBeforeAnyStarts() {
        rest.report(new RuntimeException("wrapped", race));
        ours.report(race);
        simulation.run(LONG_ENOUGH);

        assertThat(calls)
                .containsExactly(
                        "stop /onos/v1", "stop /onos/trill", "start /onos/v1", "start /onos/trill");
    }

    @Test
    void anotherCauseRestartsOnlyOurs() {
        rest.report(bug);
        ours.report(bug);
        simulation.run(LONG_ENOUGH);

        assertThat(calls).containsExactly("stop /onos/trill", "start /onos/trill");
    }

    @Test
    void aBundleThatHasRecoveredOrBeenStoppedIsLeftAlone() {
        rest.report(race);
        rest.report(null);
        ours.report(race);
        ours.state = Bundle.RESOLVED;
        simulation.run(LONG_ENOUGH);

        assertThat(calls).isEmpty();
    }

    @Test
    void theRestartsEndAndADeploymentAllowsNewOnes() {
        rest.failsAgain = bug;
        for (int round = 1; round <= 2; round++) {
            rest.report(race);
            simulation.run(LONG_ENOUGH);
            assertThat(calls).hasSize(round * 2 * FailedWebBundles.MAX_RESTARTS);
            rest.report(null);
        }
    }
}
