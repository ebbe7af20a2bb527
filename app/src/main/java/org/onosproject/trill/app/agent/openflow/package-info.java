/** The driver of OpenFlow switches. */
package org.onosproject.trill.app.agent.openflow;
