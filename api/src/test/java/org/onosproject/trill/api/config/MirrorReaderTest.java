package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MirrorReaderTest {
    private static final String DISABLED = "'ports': {'of:1/span*': {'mode': 'disabled'}}";
    private static final String MIRROR = "{'port': 'of:1/1', 'to': 'of:1/span0'}";

    private static String document(String rest, String mirror) {
        return ("{" + rest + ", 'mirrors': {'m': " + mirror + "}}").replace('\'', '"');
    }

    private static CampusConfig read(String document) {
        return ConfigReader.read(document.getBytes(UTF_8));
    }

    @Test
    void readsAMirrorWhoseSwitchHasAName() {
        CampusConfig config =
                read(
                        document(
                                DISABLED + ", 'rbridges': {'of:1': {'name': 'leaf'}}",
                                "{'port': 'leaf/vnet0', 'vlan': 10, 'to': 'leaf/span0', 'direction': 'IN'}"));

        assertThat(config.mirrors().get("m"))
                .isEqualTo(
                        ImmutableMirrorConfig.of(
                                ImmutableMirrorSource.of(
                                        Values.port("of:1/vnet0"), 10, MirrorSource.Direction.IN),
                                Values.port("of:1/span0")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "'ports': {}|can serve stations or carry a trunk",
                "'portDefaults': {'mode': 'disabled'}|can serve stations or carry a trunk",
                "'ports': {'*/span*': {'mode': 'access'}}|serves stations",
                "'ports': {'of:1/span0': {'mode': 'trunk'}}|is for a trunk",
                "'ports': {'of:1/*': {'mode': 'disabled'}, 'of:1/span0': {}}|can serve stations",
                "'ports': {'of:1/span0': {'mode': 'disabled', 'lag': 'b'}}|link aggregation b"
            })
    void refusesATargetThatHasAnotherUse(String rest, String cause) {
        assertThatThrownBy(() -> read(document(rest, MIRROR)))
                .hasMessageContainingAll("mirrors.m.to", cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'port': 'of:2/1', 'to': 'of:1/span0'}|use a capture",
                "{'port': 'of:1/span0', 'to': 'of:1/span0'}|to itself",
                "{'port': 'of:1/1-4', 'to': 'of:1/span0'}|no range or pattern",
                "{'port': 'of:1/1', 'to': 'of:1/span*'}|no range or pattern",
                "{'port': 'leaf/1', 'to': 'of:1/span0'}|no switch is named",
                "{'port': 'of:1/1'}|this key is required",
                "{'port': 'of:1/1', 'to': 'of:1/span0', 'vlan': 4095}|mirrors.m.vlan",
                "{'port': 'of:1/1', 'to': 'of:1/span0', 'direction': 'up'}|mirrors.m.direction",
                "7|expected an object"
            })
    void refusesABadMirror(String mirror, String cause) {
        assertThatThrownBy(() -> read(document(DISABLED, mirror))).hasMessageContaining(cause);
    }

    @Test
    void refusesTooManyMirrors() {
        String more =
                IntStream.range(0, 64)
                        .mapToObj(i -> ", 'm" + i + "': " + MIRROR)
                        .collect(Collectors.joining());

        assertThatThrownBy(() -> read(document(DISABLED, MIRROR + more)))
                .hasMessageContaining("at most 64 mirrors");
    }

    @ParameterizedTest
    @ValueSource(strings = {"of:1/span0", "of:1/span*", "*/s*"})
    void aTenantAndATargetNeverShareAPortWhicheverComesFirst(String port) {
        Tenant red =
                ImmutableTenant.builder()
                        .name("red")
                        .addEndpoints(TenantEndpoint.untagged(Values.port(port), 10))
                        .build();
        String mirrored = document(DISABLED, MIRROR);

        assertThat(
                        Catalog.empty()
                                .withDocument(mirrored)
                                .put(red)
                                .tenant("red")
                                .orElseThrow()
                                .conflict())
                .contains("serves no stations");
        assertThatThrownBy(() -> Catalog.empty().put(red).withDocument(mirrored).check())
                .hasMessageContaining("serves no stations");
    }
}
