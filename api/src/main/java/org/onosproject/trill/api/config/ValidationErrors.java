package org.onosproject.trill.api.config;

/**
 * Collects the bad fields of one document, so that the user learns of them all at once. Pass it to
 * the readers, and then call {@link #check}.
 */
@SuppressWarnings("deprecation") // The readers' released signatures name the superclass.
public final class ValidationErrors extends Mistakes {}
