package org.onosproject.trill.web;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The roles that may call a route, or each route of a class. Without this annotation they are the
 * administrator and the viewer. It lets nobody but an administrator change anything.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
@interface OpenTo {
    Role[] value();
}
