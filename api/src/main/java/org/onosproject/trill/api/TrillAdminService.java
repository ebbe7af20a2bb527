package org.onosproject.trill.api;

/** Adds the administrator's operations to {@link TrillService}. */
public interface TrillAdminService extends TrillService, CampusControl, CampusMirrors, CampusKeys {}
