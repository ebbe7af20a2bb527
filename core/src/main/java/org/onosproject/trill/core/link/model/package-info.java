/**
 * The state that the link-level protocols share: RBridges, ports, links and adjacencies. The other
 * packages under {@code link} change it, and the rest of the core reads it.
 *
 * <p>A <em>gate</em> is the forwarding state of one VLAN on one port. Native frames pass only while
 * it is open. A switch is <em>synchronized</em> while its control channel works and it has
 * confirmed a plan since that channel last failed.
 */
package org.onosproject.trill.core.link.model;
