package org.onosproject.trill.api;

import java.lang.annotation.ElementType;
import java.lang.annotation.Target;
import org.immutables.value.Value;

/**
 * Style of a small immutable value that is made by {@code of}, from all its attributes in order.
 */
@Target(ElementType.TYPE)
@Value.Style(allParameters = true, defaults = @Value.Immutable(builder = false))
public @interface Tuple {}
