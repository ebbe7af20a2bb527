/**
 * Joins the other packages behind {@link Campus}. It also holds the slow path, test frames, traces,
 * views, health checks and the stored form of the state.
 */
package org.onosproject.trill.core.campus;
