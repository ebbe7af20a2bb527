package org.onosproject.trill.app.store;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;

/** How every value is stored: one byte with the format's version, then JSON, compressed by gzip. */
public final class Format {
    /** Rises when an earlier release could no longer read what is stored. New keys need no rise. */
    public static final int VERSION = 2;

    /** Atomix takes no log entry above 1 MiB. */
    static final int MAX_BYTES = 1_000_000;

    static final ObjectMapper JSON = TrillJson.mapper();

    private Format() {}

    /** Whether this release reads a format. It reads all earlier ones. */
    static boolean isReadable(int version) {
        return version >= 1 && version <= VERSION;
    }

    /** Encodes a value that must fit in one entry of the storage. */
    static byte[] encode(Object value) {
        byte[] bytes = encodeLarge(value);
        checkArgument(
                bytes.length <= MAX_BYTES,
                "it takes %s bytes when compressed, and the store holds %s",
                bytes.length,
                MAX_BYTES);
        return bytes;
    }

    static byte[] encodeLarge(Object value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(VERSION);
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            JSON.writeValue(out, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static <T> T decode(byte[] bytes, Class<T> type) {
        if (bytes.length == 0) {
            throw new UnavailableException("the stored state is damaged: a value is empty");
        }
        if (!isReadable(bytes[0])) {
            throw new UnavailableException(unreadable("the stored state", bytes[0]));
        }
        try (InputStream in =
                new GZIPInputStream(new ByteArrayInputStream(bytes, 1, bytes.length - 1))) {
            return Optional.ofNullable(JSON.readValue(in, type))
                    .orElseThrow(() -> new IOException("a value is null"));
        } catch (IOException e) {
            throw new UnavailableException("the stored state is damaged: " + e.getMessage(), e);
        }
    }

    static String unreadable(String what, int version) {
        return what
                + " has format "
                + version
                + ", and this release reads formats 1 to "
                + VERSION
                + ". Install the release that wrote it";
    }
}
