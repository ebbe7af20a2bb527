/** Finds which ports share a link, and elects the Designated RBridge (DRB) of each link. */
package org.onosproject.trill.core.link.drb;
