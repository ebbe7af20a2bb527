package org.onosproject.trill.core.packet;

/** The checksum of an LSP (ISO 8473 annex C), which covers it from the LSP ID on. */
final class FletcherChecksum {
    private static final int START = 12;
    private static final int FIELD = LspPdu.CHECKSUM;
    private static final int MODULUS = 255;

    private FletcherChecksum() {}

    /** Fills in the checksum field. */
    static void seal(byte[] lsp) {
        lsp[FIELD] = 0;
        lsp[FIELD + 1] = 0;
        int[] sums = sums(lsp, lsp.length);
        int x = (lsp.length - FIELD - 1) * sums[0] - sums[1];
        lsp[FIELD] = nonZero(x);
        lsp[FIELD + 1] = nonZero(-sums[0] - x);
    }

    static boolean isRight(byte[] lsp, int length) {
        int[] sums = sums(lsp, length);
        return sums[0] == 0 && sums[1] == 0 && lsp[FIELD] != 0;
    }

    private static byte nonZero(int value) {
        return (byte) (Math.floorMod(value - 1, MODULUS) + 1);
    }

    private static int[] sums(byte[] lsp, int length) {
        int first = 0;
        int second = 0;
        for (int i = START; i < length; i++) {
            first = (first + (lsp[i] & 0xFF)) % MODULUS;
            second = (second + first) % MODULUS;
        }
        return new int[] {first, second};
    }
}
