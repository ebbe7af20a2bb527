/** Holds the one class whose name ONOS has stored in clusters since the first release. */
package org.onosproject.trill.onos.leader;
