package org.onosproject.trill.core.packet;

import com.google.common.io.BaseEncoding;
import java.util.Locale;

/** Bytes as the tests write them, with spaces wherever they help. */
public final class Hex {
    private Hex() {}

    public static byte[] bytes(String hex) {
        return BaseEncoding.base16().decode(hex.replace(" ", "").toUpperCase(Locale.ROOT));
    }

    public static String of(byte[] bytes) {
        return BaseEncoding.base16().encode(bytes);
    }
}
