package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import com.google.common.collect.Lists;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs Jazzer on each parser: briefly and with a fixed seed, or with {@code -Dfuzz.seconds=N} for
 * that long each and with a new seed. An input that fails is left in {@code target/fuzz}.
 */
@Tag("slow")
class FuzzTest {
    private static final int BRIEF_RUNS = 20_000;

    @ParameterizedTest
    @EnumSource(FuzzTarget.class)
    void noInputMakesTheParserFail(FuzzTarget target, @TempDir Path corpus) throws Exception {
        for (byte[] seed : target.seeds().collect(toImmutableList())) {
            Files.write(corpus.resolve(Integer.toHexString(Arrays.hashCode(seed))), seed);
        }
        Path findings = Files.createDirectories(Path.of("target", "fuzz", target.name()));
        Path log = findings.resolve("jazzer.log");
        Integer seconds = Integer.getInteger("fuzz.seconds");
        List<String> command =
                Lists.newArrayList(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=" + (seconds == null ? 1 : 4),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Jazzer.class.getName(),
                        "--target_class=" + FuzzTarget.class.getName(),
                        "--target_args=" + target,
                        "--instrumentation_includes=org.onosproject.trill.**",
                        "--custom_hook_includes=org.onosproject.trill.**",
                        "-max_len=2048",
                        "-timeout=60",
                        corpus.toString());
        command.addAll(
                seconds == null
                        ? List.of("-seed=1", "-runs=" + BRIEF_RUNS)
                        : List.of("-max_total_time=" + seconds));

        int status =
                new ProcessBuilder(command)
                        .directory(findings.toFile())
                        .redirectErrorStream(true)
                        .redirectOutput(log.toFile())
                        .start()
                        .waitFor();

        String output = new String(Files.readAllBytes(log), ISO_8859_1);
        assertThat(status).as(output).isZero();
        assertThat(output).containsPattern("DONE +cov: \\d\\d");
    }
}
