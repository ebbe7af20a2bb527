/**
 * Translates plan entries into table entries and groups for the P4 program in {@code src/main/p4},
 * and gives ONOS the pipeconf that loads the program. docs/p4.md describes the program.
 *
 * <p>{@link P4Pipeline} is the entry point, and hands each kind of entry to a class whose name ends
 * in {@code Entries}. {@code tools/p4} generates {@link P4Program} from the compiler's output, so
 * do not edit that class.
 */
package org.onosproject.trill.dataplane.p4;
