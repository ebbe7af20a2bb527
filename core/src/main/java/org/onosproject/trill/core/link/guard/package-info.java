/**
 * The guards that keep a gate shut because of what its link is or does: foreign control frames on a
 * tenant's port, loops, ports that disagree on a label, and standalone switches. docs/trust.md says
 * what each of them stops.
 */
package org.onosproject.trill.core.link.guard;
