/**
 * Ping, path trace and tree verification with real frames, after RFC 7455. A session sends frames
 * in rounds, and compares what the switches report with the plan.
 */
package org.onosproject.trill.core.oam;
