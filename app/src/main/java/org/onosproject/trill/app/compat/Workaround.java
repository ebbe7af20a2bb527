package org.onosproject.trill.app.compat;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks a class that exists only because of how ONOS behaves. docs/cluster.md lists them. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@java.lang.annotation.Target(ElementType.TYPE)
public @interface Workaround {
    /** The versions of ONOS that need it, among those that the application supports. */
    String versions();
}
