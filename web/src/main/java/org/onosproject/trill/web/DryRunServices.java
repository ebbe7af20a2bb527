package org.onosproject.trill.web;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Set;
import javax.ws.rs.ForbiddenException;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.CatalogService;

/**
 * The services as a viewer's dry run gets them. They answer only the calls that are listed here, so
 * a route that overlooks dryRun can neither store anything nor read a secret.
 */
final class DryRunServices {
    /** {@link CatalogService#rollBack} only computes a catalog. */
    private static final Set<String> OF_THE_CATALOG = Set.of("catalog", "preview", "rollBack");

    private DryRunServices() {}

    static <T> T restrict(Class<T> type, T service) {
        return Reflection.newProxy(
                type,
                (proxy, method, arguments) -> {
                    if (!isAllowed(method)) {
                        throw new ForbiddenException(
                                "this needs the role admin, since it is more than a dry run");
                    }
                    try {
                        return method.invoke(service, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getTargetException();
                    }
                });
    }

    private static boolean isAllowed(Method method) {
        Class<?> owner = method.getDeclaringClass();
        return owner == CampusViews.class
                || (owner == CatalogService.class && OF_THE_CATALOG.contains(method.getName()));
    }
}
