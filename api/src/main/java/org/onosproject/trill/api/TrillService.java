package org.onosproject.trill.api;

/**
 * The campus, as any node of the cluster sees it. The leader answers, so all nodes answer alike.
 * Each call may block, and throws {@link UnavailableException} while there is no leader.
 */
public interface TrillService extends CampusViews, CampusMonitor {}
