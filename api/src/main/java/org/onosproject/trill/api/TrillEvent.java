package org.onosproject.trill.api;

import org.onosproject.event.AbstractEvent;
import org.onosproject.trill.api.view.EventView;

/** A new entry of the event log. Every node of the cluster delivers it to its own listeners. */
public final class TrillEvent extends AbstractEvent<EventView.Kind, EventView> {
    public TrillEvent(EventView entry) {
        super(entry.kind(), entry, entry.time());
    }
}
