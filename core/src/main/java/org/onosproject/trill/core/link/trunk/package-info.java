/** Decides which links carry TRILL Data, and remembers the trunks that are down. */
package org.onosproject.trill.core.link.trunk;
