package org.onosproject.trill.api;

/**
 * Reads the campus from any node of the cluster. Calls go to the leader, so every node gives the
 * same answers. Each call may block, and throws {@link UnavailableException} while there is no
 * leader.
 */
public interface TrillService extends CampusViews, CampusMonitor, CampusOam {}
