/** Tenants as ONOS intents. */
package org.onosproject.trill.app.northbound.intent;
