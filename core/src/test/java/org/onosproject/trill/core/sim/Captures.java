package org.onosproject.trill.core.sim;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.onosproject.trill.core.packet.EthernetFrame;

/** Public captures of real traffic, which lie beside the project and not in it. */
public final class Captures {
    private static final Path FOLDER = Path.of("..", "..", "shared", "captures");
    private static final int FILE_HEADER = 24;

    private Captures() {}

    /** Skips the test if the capture is absent. */
    public static Path path(String name) {
        Path file = FOLDER.resolve(name);
        assumeTrue(Files.exists(file), "the capture " + file + " is absent");
        return file;
    }

    public static List<EthernetFrame> read(String name) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(path(name)));
        in.order(in.get(0) == (byte) 0xA1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                .position(FILE_HEADER);
        List<EthernetFrame> frames = new ArrayList<>();
        while (in.hasRemaining()) {
            in.getLong();
            byte[] frame = new byte[in.getInt()];
            in.getInt();
            in.get(frame);
            frames.add(Frames.decode(() -> EthernetFrame.parse(frame)));
        }
        return frames;
    }
}
