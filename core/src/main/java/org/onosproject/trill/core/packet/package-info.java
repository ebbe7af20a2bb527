/**
 * Converts between bytes and values: Ethernet, the TRILL header and its options, Hellos, LSPs,
 * BPDUs, IGMP, MLD and our own probes. It keeps no state.
 */
package org.onosproject.trill.core.packet;
