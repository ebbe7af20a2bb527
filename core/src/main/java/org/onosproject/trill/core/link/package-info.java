/**
 * Runs the link-level protocols. {@link Links} takes the events of switches and ports, and calls
 * the sub-packages for each changed link in a fixed order. {@link LinkCheckpoint} saves and
 * restores their state.
 */
package org.onosproject.trill.core.link;
