/**
 * The control plane of all RBridges, as a pure state machine. It takes an event and the time, and
 * returns what to store, install and send. It uses no ONOS service, thread or clock. Start at
 * {@link org.onosproject.trill.core.campus.Campus}.
 */
package org.onosproject.trill.core;
