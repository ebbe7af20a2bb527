package org.onosproject.trill.web;

import com.google.common.base.Joiner;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.stream.Stream;
import javax.ws.rs.ForbiddenException;
import javax.ws.rs.container.ContainerRequestFilter;
import javax.ws.rs.container.DynamicFeature;
import javax.ws.rs.container.ResourceInfo;
import javax.ws.rs.core.FeatureContext;
import javax.ws.rs.core.SecurityContext;

/** Keeps each route to the roles that its {@link OpenTo} names. */
public final class RouteRoles implements DynamicFeature {
    private static final List<Role> USUAL = List.of(Role.ADMIN, Role.VIEWER);

    @Override
    public void configure(ResourceInfo route, FeatureContext context) {
        List<Role> roles =
                Stream.<AnnotatedElement>of(route.getResourceMethod(), route.getResourceClass())
                        .filter(place -> place.isAnnotationPresent(OpenTo.class))
                        .findFirst()
                        .map(place -> List.of(place.getAnnotation(OpenTo.class).value()))
                        .orElse(USUAL);
        ContainerRequestFilter check = request -> require(roles, request.getSecurityContext());
        context.register(check);
    }

    static void require(List<Role> roles, SecurityContext user) {
        if (roles.stream().noneMatch(role -> role.isHeldBy(user))) {
            throw new ForbiddenException("this needs the role " + Joiner.on(" or ").join(roles));
        }
    }
}
