package org.onosproject.trill.app.sim;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/** Makes one of ONOS's large interfaces from a small object. */
public final class Fakes {
    private Fakes() {}

    /**
     * Each call goes to the object's public method of the same name and parameters. Listeners that
     * it does not keep are dropped, and any other call that it lacks fails the test.
     */
    public static <T> T of(Class<T> type, Object fake) {
        return Reflection.newProxy(
                type,
                (proxy, method, arguments) -> {
                    try {
                        Method own =
                                fake.getClass()
                                        .getMethod(method.getName(), method.getParameterTypes());
                        own.setAccessible(true);
                        return own.invoke(fake, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    } catch (NoSuchMethodException e) {
                        if (method.getName().endsWith("Listener")) {
                            return null;
                        }
                        throw Simulation.unexpected(method);
                    }
                });
    }

    /** A service of which only listeners are used. */
    public static <T> T unused(Class<T> type) {
        return of(type, new Object());
    }
}
