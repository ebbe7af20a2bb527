/**
 * What the application needs from each kind of switch. A {@link Pipeline} translates one plan entry
 * at a time into the {@link Rules} for a {@link Target} switch, and converts packet-ins and
 * packet-outs. The packages {@code openflow} and {@code p4} implement it, and the package {@code
 * reconcile} installs the rules.
 */
package org.onosproject.trill.dataplane.spi;
