/**
 * The lab's OpenFlow 1.3 and 1.4 southbound, in place of ONOS's own providers, which Maven Central
 * lacks.
 *
 * <p>It offers no more than they do, so that what works here works on a stock ONOS: a batch keeps
 * no order, only failover buckets watch a port, a packet-out obeys only outputs, and a rule, group
 * or meter counts as added only when the switch's statistics show it.
 */
package org.onosproject.trill.lab.provider;
