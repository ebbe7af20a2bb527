package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the Java API and the REST routes to those of the last release, which src/test/release
 * records. To record a new release, run this on its commit, and commit the two files:
 *
 * <pre>
 * mvn -pl web -am test -Dtest=CompatibilityTest -DrecordRelease=$(git rev-parse --short HEAD)
 * </pre>
 */
class CompatibilityTest {
    private static final Path JAVA = Path.of("src/test/release/java-api.txt");
    private static final Path REST = Path.of("src/test/release/rest-api.txt");

    private static void assertKeeps(Path baseline, Contract present, String knownSubject)
            throws IOException {
        String release = System.getProperty("recordRelease");
        if (release != null) {
            present.write(baseline, release);
        }
        Contract released = Contract.read(baseline);
        assertThat(released.subjects()).contains(knownSubject);
        assertThat(released.breaksIn(present)).isEmpty();
    }

    @Test
    void theJavaApiKeepsWhatWasReleased() throws Exception {
        assertKeeps(
                JAVA,
                JavaContract.ofApiBundle(),
                "org.onosproject.trill.api.config.ImmutableTenant$Builder");
    }

    @Test
    void theRoutesKeepWhatWasReleased() throws IOException {
        assertKeeps(REST, RestContract.ofApplication(), "PUT /v1/tenants/{name}");
    }

    interface Released {
        List<String> names(int limit);
    }

    interface Removed {}

    interface OtherParameter {
        List<String> names(long limit);
    }

    interface OtherTypeArgument {
        List<Object> names(int limit);
    }

    interface NewException {
        List<String> names(int limit) throws IOException;
    }

    interface NewAbstractMethod extends Released {
        int count();
    }

    interface NewDefaultMethod extends Released {
        default int count() {
            return names(1).size();
        }
    }

    private static Contract contract(Class<?> type) throws IllegalAccessException {
        Contract contract = new Contract();
        JavaContract.describe(type).forEach(line -> contract.add("T", line));
        return contract;
    }

    static Stream<Arguments> breakingChanges() {
        String lost = "T has lost: public java.util.List<String> names(int)";
        return Stream.of(
                Arguments.of(Removed.class, lost),
                Arguments.of(OtherParameter.class, lost),
                Arguments.of(OtherTypeArgument.class, lost),
                Arguments.of(NewException.class, lost),
                Arguments.of(
                        NewAbstractMethod.class, "T newly demands: must implement int count()"));
    }

    @ParameterizedTest
    @MethodSource("breakingChanges")
    void aBreakInJavaIsFound(Class<?> later, String found) throws IllegalAccessException {
        assertThat(contract(Released.class).breaksIn(contract(later))).contains(found);
    }

    @Test
    void aNewDefaultMethodIsNoBreak() throws IllegalAccessException {
        assertThat(contract(Released.class).breaksIn(contract(NewDefaultMethod.class))).isEmpty();
    }

    /** Each row sets or removes one key of openapi.json. An empty last column means no break. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "/paths|/trees||GET /v1/trees has lost",
                "/paths/~1config|patch||PATCH /v1/config has lost",
                "/components/parameters/mac|name|\"address\"|has lost: query mac",
                "/components/parameters/mac|required|true|must give query mac",
                "/components/parameters/limit/schema|maximum|10|limit at most 10",
                "/components/parameters/limit/schema|maximum|200000|",
                "/components/parameters/offset/schema|maximum|10|offset at most 10",
                "/components/schemas/Status/properties|converged||has lost: Status.converged",
                "/components/schemas/Status/properties/trunks|type|\"string\"|Status.trunks: integer",
                "/components/schemas/PortConfig/properties|weight|{\"maximum\":9}|",
                "/components/schemas/PortConfig|required|[\"cost\"]|must give PortConfig.cost"
            })
    void aBreakInARouteIsFound(String parent, String key, String value, String found)
            throws IOException {
        OpenApi api = new OpenApi(new Server(new FakeCampus()));
        Contract before = RestContract.ofDescription(api);
        ObjectNode changed = (ObjectNode) api.root.at(parent);
        if (value == null) {
            changed.remove(key);
        } else {
            changed.set(key, new ObjectMapper().readTree(value));
        }
        List<String> breaks = before.breaksIn(RestContract.ofDescription(api));
        if (found == null) {
            assertThat(breaks).isEmpty();
        } else {
            assertThat(breaks).anyMatch(line -> line.contains(found));
        }
    }
}
