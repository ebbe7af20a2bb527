/**
 * Translates plan entries into OpenFlow 1.3 rules and groups. docs/openflow.md describes the
 * result, table by table.
 *
 * <p>{@link OpenFlowPipeline} is the entry point, and hands each kind of entry to a class whose
 * name ends in {@code Rules}. The method {@code common} of such a class adds the rules that every
 * switch has, and {@code translate} adds those of one entry. {@link Table} lists the tables, and
 * {@link Registers} names every bit that the rules pass between tables and between switches.
 */
package org.onosproject.trill.dataplane.openflow;
