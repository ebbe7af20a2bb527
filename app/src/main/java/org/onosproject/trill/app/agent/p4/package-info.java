/** The driver of P4 switches, and the pipeconf that gives ONOS our program. */
package org.onosproject.trill.app.agent.p4;
