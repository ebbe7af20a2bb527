package trill.tests;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.jaas.JAASLoginService;
import org.eclipse.jetty.security.IdentityService;
import org.eclipse.jetty.server.handler.ContextHandler;

/**
 * Makes the application's web bundle lose a race every time, as it does by chance when ONOS
 * restarts. It only delays threads: the bundle finds no identity service, and goes on when another
 * bundle has set one.
 */
public class HeldLoginService extends JAASLoginService {
    private final CountDownLatch foundNone = new CountDownLatch(1);
    private final CountDownLatch set = new CountDownLatch(1);

    @Override
    public IdentityService getIdentityService() {
        IdentityService answer = super.getIdentityService();
        if (ContextHandler.getCurrentContext().getContextPath().equals("/onos/trill")) {
            foundNone.countDown();
            await(set);
        } else {
            await(foundNone);
        }
        return answer;
    }

    @Override
    public void setIdentityService(IdentityService service) {
        super.setIdentityService(service);
        set.countDown();
    }

    private static void await(CountDownLatch other) {
        try {
            other.await(5, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
