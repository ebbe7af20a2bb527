package org.onosproject.trill.api;

import com.google.common.collect.Lists;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.List;
import org.onosproject.trill.api.view.CapturedFrame;
import org.onosproject.trill.api.view.ImmutableCapturedFrame;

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
        return ofCaptured(Lists.transform(frames, frame -> ImmutableCapturedFrame.of(0, frame)));
    }

    /** Each frame has its own time. */
    public static byte[] ofCaptured(List<CapturedFrame> frames) {
        int records = frames.stream().mapToInt(f -> RECORD_HEADER + f.bytes().length).sum();
        ByteBuffer file = ByteBuffer.allocate(FILE_HEADER + records);
        file.putInt(MAGIC).putInt(VERSION_2_4).putLong(0).putInt(SNAPSHOT_LENGTH).putInt(ETHERNET);
        for (CapturedFrame frame : frames) {
            Instant time = Instant.ofEpochMilli(frame.time());
            byte[] bytes = frame.bytes();
            file.putInt((int) time.getEpochSecond()).putInt(time.get(ChronoField.MICRO_OF_SECOND));
            file.putInt(bytes.length).putInt(bytes.length).put(bytes);
        }
        return file.array();
    }
}
