package org.onosproject.trill.api;

/** The campus, with what only an administrator may do to it. */
public interface TrillAdminService extends TrillService, CampusControl {}
