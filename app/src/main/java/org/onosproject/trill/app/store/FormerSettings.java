package org.onosproject.trill.app.store;

import java.util.Optional;

/** What ONOS's settings were before the application changed them, so that it can put them back. */
public final class FormerSettings {
    private final JsonConsistentMap map;

    FormerSettings(JsonConsistentMap map) {
        this.map = map;
    }

    public Optional<String> get(String setting) {
        return map.get(setting, String.class);
    }

    /** Gives false, and changes nothing, if the setting has a value here already. */
    public boolean add(String setting, String value) {
        return map.replace(setting, Optional.empty(), value);
    }

    public void put(String setting, String value) {
        map.put(setting, value);
    }

    public void remove(String setting) {
        map.remove(setting);
    }
}
