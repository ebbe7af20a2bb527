package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.onosproject.trill.api.Pcap;

/**
 * Wireshark's dissectors, as the independent reader of frames. A test that lacks them is skipped.
 */
public final class Tshark {
    private Tshark() {}

    /**
     * For each frame that passes the filter, its fields with spaces between. Commas join repeats.
     */
    public static List<String> fields(List<byte[]> frames, String filter, String... fields)
            throws IOException, InterruptedException {
        assumeTrue(
                Splitter.on(File.pathSeparator).splitToList(System.getenv("PATH")).stream()
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "tshark"))),
                "tshark is not installed");
        Path file = Files.write(Files.createTempFile("trill", ".pcap"), Pcap.of(frames));
        try {
            List<String> command =
                    Lists.newArrayList(
                            "tshark",
                            "-n",
                            "-r",
                            file.toString(),
                            "-Y",
                            filter,
                            "-T",
                            "fields",
                            "-E",
                            "separator=/s");
            Stream.of(fields).forEach(field -> Collections.addAll(command, "-e", field));
            Process tshark =
                    new ProcessBuilder(command)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start();
            String output = new String(tshark.getInputStream().readAllBytes(), UTF_8);
            assertThat(tshark.waitFor()).as("the status of %s", command).isZero();
            return output.lines().map(String::strip).collect(toImmutableList());
        } finally {
            Files.delete(file);
        }
    }
}
