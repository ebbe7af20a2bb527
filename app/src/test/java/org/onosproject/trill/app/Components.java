package org.onosproject.trill.app;

import java.lang.reflect.Modifier;
import java.util.function.Function;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.trill.app.concurrent.Threads;
import org.osgi.framework.BundleContext;

/** Starts the application as ONOS does, but on the services and threads of a test. */
public final class Components {
    private Components() {}

    /** Gives what deactivates it. */
    public static AutoCloseable start(Function<Class<?>, Object> services, Threads threads) {
        TrillComponent component = new TrillComponent();
        for (java.lang.reflect.Field field : TrillComponent.class.getDeclaredFields()) {
            if (!Modifier.isPrivate(field.getModifiers())) {
                try {
                    field.set(component, services.apply(field.getType()));
                } catch (IllegalAccessException e) {
                    throw new LinkageError(field.getName(), e);
                }
            }
        }
        component.start(
                (BundleContext) services.apply(BundleContext.class),
                threads,
                new ServiceDirectory() {
                    @Override
                    public <T> T get(Class<T> type) {
                        return type.cast(services.apply(type));
                    }
                });
        return component::deactivate;
    }
}
