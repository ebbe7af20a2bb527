/**
 * Computes what each switch must do, in TRILL's terms, and orders changes so that no frame loops or
 * is duplicated. The data plane translates these entries into rules.
 */
package org.onosproject.trill.core.plan;
