/**
 * Brings one switch to its plan. The {@link Installer} compares the rules, groups and meters that
 * the plan needs with those that the switch holds, and sends the differences in a safe order.
 */
package org.onosproject.trill.dataplane.reconcile;
