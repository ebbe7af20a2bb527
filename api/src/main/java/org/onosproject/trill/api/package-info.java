/**
 * The Java API of the TRILL application: its services, and the values that they share.
 *
 * <p>{@link org.onosproject.trill.api.TrillService} reads the campus, {@link
 * org.onosproject.trill.api.TenantService} reads the tenants, and {@link
 * org.onosproject.trill.api.TrillAdminService} changes both.
 *
 * <p>Programs depend on this package and its subpackages, so they only grow. A released signature
 * stays, and a new method of an interface has a default implementation. The web module's
 * CompatibilityTest checks both rules.
 */
package org.onosproject.trill.api;
