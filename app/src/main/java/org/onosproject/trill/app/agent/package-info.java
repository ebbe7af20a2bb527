/**
 * The part on each switch's master: it writes the plan to the switch, and reports to the leader.
 */
package org.onosproject.trill.app.agent;
