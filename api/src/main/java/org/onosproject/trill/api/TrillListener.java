package org.onosproject.trill.api;

import org.onosproject.event.EventListener;

/** Receives the campus's events on ONOS's dispatch thread, which it must not block. */
public interface TrillListener extends EventListener<TrillEvent> {}
