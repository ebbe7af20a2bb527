package org.onosproject.trill.app.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.type.TypeReference;
import com.google.common.collect.Maps;
import com.google.common.io.Resources;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.app.sim.FakeStorage;

/**
 * The files that releases have stored. They must never be made again, since clusters in the field
 * hold the same.
 */
final class Fixtures {
    private Fixtures() {}

    static String text(int format, String name) throws IOException {
        return Resources.toString(
                Fixtures.class.getResource("/format-" + format + "/" + name), UTF_8);
    }

    static FakeStorage storage(int format) throws IOException {
        FakeStorage memory = new FakeStorage();
        Format.JSON
                .readValue(
                        text(format, "maps.json"),
                        new TypeReference<Map<String, Map<String, byte[]>>>() {})
                .forEach(
                        (name, map) ->
                                memory.maps.put(
                                        name,
                                        new TreeMap<>(
                                                Maps.transformValues(
                                                        map, bytes -> new Versioned<>(bytes, 0)))));
        return memory;
    }
}
