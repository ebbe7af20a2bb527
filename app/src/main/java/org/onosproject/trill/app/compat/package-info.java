/** Each {@link Workaround} for ONOS, in a class of its own. */
package org.onosproject.trill.app.compat;
