/** The election of the leader, and the typed messages and calls between nodes. */
package org.onosproject.trill.app.cluster;
