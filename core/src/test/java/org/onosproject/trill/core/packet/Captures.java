package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Public captures of real traffic, read beside the repository. A test that lacks them is skipped.
 */
public final class Captures {
    private static final Path FOLDER = Path.of("../../shared/captures");

    private Captures() {}

    /** The frames of a file in the classic pcap format. */
    public static List<byte[]> read(String name) throws IOException {
        assumeTrue(Files.isDirectory(FOLDER), "there is no ../shared/captures");
        ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(FOLDER.resolve(name)));
        file.order(file.get(0) == (byte) 0xA1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        assertThat(file.getInt() >>> 16).as("the magic number of %s", name).isEqualTo(0xA1B2);
        file.position(24);
        List<byte[]> frames = new ArrayList<>();
        while (file.hasRemaining()) {
            byte[] frame = new byte[file.getInt(file.position() + 8)];
            file.position(file.position() + 16).get(frame);
            frames.add(frame);
        }
        return frames;
    }

    public static List<EthernetFrame> frames(String name)
            throws IOException, MalformedFrameException {
        List<EthernetFrame> frames = new ArrayList<>();
        for (byte[] frame : read(name)) {
            frames.add(EthernetFrame.parse(frame));
        }
        return frames;
    }
}
