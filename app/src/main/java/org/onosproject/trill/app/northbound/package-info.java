/** The services that users call on any node, and the copy in ONOS's network configuration. */
package org.onosproject.trill.app.northbound;
