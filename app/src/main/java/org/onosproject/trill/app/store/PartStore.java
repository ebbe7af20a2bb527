package org.onosproject.trill.app.store;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * Values of any size, each in parts. A value is written before anything names it, and is never
 * changed.
 */
final class PartStore {
    private static final int PART = 900_000;

    private final JsonConsistentMap map;

    PartStore(JsonConsistentMap map) {
        this.map = map;
    }

    Parts write(long version, Object value) {
        byte[] bytes = Format.encodeLarge(value);
        Parts parts =
                ImmutableParts.builder()
                        .name(version + "/" + UUID.randomUUID())
                        .bytes(bytes.length)
                        .build();
        for (int from = 0; from < bytes.length; from += PART) {
            map.putEncoded(
                    key(parts, from),
                    Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + PART)));
        }
        return parts;
    }

    /** The result is empty if a part has been deleted. */
    <T> Optional<T> read(Parts parts, Class<T> type) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(parts.bytes());
        for (int from = 0; from < parts.bytes(); from += PART) {
            Optional<byte[]> part = map.encoded(key(parts, from));
            if (part.isEmpty()) {
                return Optional.empty();
            }
            bytes.writeBytes(part.get());
        }
        return Optional.of(Format.decode(bytes.toByteArray(), type));
    }

    /**
     * Deletes the values that belong to a version up to this one, except those with the given
     * names.
     */
    void deleteUpTo(long version, Set<String> kept) {
        for (String key : map.keys()) {
            String name = key.substring(0, key.lastIndexOf('/'));
            if (Long.parseLong(key.substring(0, key.indexOf('/'))) <= version
                    && !kept.contains(name)) {
                map.remove(key);
            }
        }
    }

    private static String key(Parts parts, int from) {
        return parts.name() + "/" + from / PART;
    }
}
