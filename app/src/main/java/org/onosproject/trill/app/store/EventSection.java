package org.onosproject.trill.app.store;

/**
 * A part of the event log. Each has its own bound, so that events of one part never push out those
 * of another. What a station can provoke is in {@link #PORTS} and {@link #STATIONS}.
 */
public enum EventSection {
    /** Who changed the configuration document, acted on the whole campus, or captured frames. */
    ADMINISTRATION(4096),
    /** Who changed which tenant and endpoint. */
    TENANT_CHANGES(8192),
    /** What became of the tenants and intents. */
    TENANT_STATES(2048),
    /** Switches, trunks and leaders, and their problems. */
    CAMPUS(2048),
    PORTS(2048),
    STATIONS(1024);

    /** How many events it keeps. It is a multiple of {@link EventStore#CHUNK}. */
    public final int capacity;

    EventSection(int capacity) {
        this.capacity = capacity;
    }
}
