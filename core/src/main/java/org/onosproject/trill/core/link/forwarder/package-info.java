/**
 * Appoints the forwarder of each VLAN, inhibits it, and opens and shuts its gates. On each link,
 * for each VLAN, at most one port passes native frames.
 */
package org.onosproject.trill.core.link.forwarder;
