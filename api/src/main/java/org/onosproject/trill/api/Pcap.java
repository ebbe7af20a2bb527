package org.onosproject.trill.api;

import java.nio.ByteBuffer;
import java.util.List;

/** Writes Ethernet frames as a capture file in the classic pcap format. */
public final class Pcap {
    public static final String MEDIA_TYPE = "application/vnd.tcpdump.pcap";

    private static final int MAGIC = 0xA1B2C3D4;
    private static final int VERSION_2_4 = 0x0002_0004;
    private static final int SNAPSHOT_LENGTH = 0xFFFF;
    private static final int ETHERNET = 1;
    private static final int FILE_HEADER = 24;
    private static final int RECORD_HEADER = 16;

    private Pcap() {}

    /** Every timestamp is zero, so the same frames always give the same file. */
    public static byte[] of(List<byte[]> frames) {
        int size = FILE_HEADER + frames.stream().mapToInt(f -> RECORD_HEADER + f.length).sum();
        ByteBuffer file = ByteBuffer.allocate(size);
        file.putInt(MAGIC).putInt(VERSION_2_4).putLong(0).putInt(SNAPSHOT_LENGTH).putInt(ETHERNET);
        for (byte[] frame : frames) {
            file.putLong(0).putInt(frame.length).putInt(frame.length).put(frame);
        }
        return file.array();
    }
}
