/** The driver of P4 switches, which reads and writes them over P4Runtime. */
package org.onosproject.trill.app.agent.p4;
