/** The filtering database: where each station is, and who listens to each multicast group. */
package org.onosproject.trill.core.fdb;
