package org.onosproject.trill.linkage;

import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Domain;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.DeviceId;
import org.onosproject.net.behaviour.NextGroup;
import org.onosproject.net.behaviour.Pipeliner;
import org.onosproject.net.behaviour.PipelinerContext;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.onosproject.net.flowobjective.FilteringObjective;
import org.onosproject.net.flowobjective.ForwardingObjective;
import org.onosproject.net.flowobjective.NextObjective;
import org.onosproject.net.flowobjective.NextTreatment;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterState;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.pi.runtime.PiMeterBand;

/** Links the packaged bundles against the jars of the newest ONOS, which pom.xml lists. */
class NewestOnosTest {
    private static final Path BUNDLES = Path.of("target/bundles");
    private static final Path ONOS = Path.of("target/onos");
    private static final String HINT =
            "If ONOS ships a library that is missing here, list it in tools/onos/linkage/pom.xml";

    private static URLClassLoader loader;
    private static Exports exports;

    @BeforeAll
    static void gather() throws IOException {
        List<Path> jars;
        try (Stream<Path> ours = Files.list(BUNDLES);
                Stream<Path> theirs = Files.list(ONOS)) {
            jars = Stream.concat(ours, theirs).sorted().collect(toList());
        }
        exports = new Exports(jars);
        List<URL> path = new ArrayList<>();
        for (Path jar : jars) {
            path.add(jar.toUri().toURL());
        }
        path.add(new URL("jar:" + BUNDLES.resolve("trill-web.jar").toUri() + "!/WEB-INF/classes/"));
        path.add(Path.of("target/test-classes").toUri().toURL());
        loader = new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    }

    @AfterAll
    static void close() throws IOException {
        loader.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"trill-api.jar", "trill-app.jar", "trill-web.jar"})
    void everyClassLinks(String bundle) throws IOException {
        List<String> classes = classes(BUNDLES.resolve(bundle));
        List<String> faults = new ArrayList<>();
        for (String name : classes) {
            faults.addAll(Linker.faults(name, loader));
        }
        assertThat(classes).isNotEmpty();
        assertThat(faults).as(HINT).isEmpty();
    }

    private static List<String> classes(Path bundle) throws IOException {
        try (ZipFile jar = new ZipFile(bundle.toFile())) {
            return jar.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.endsWith(".class"))
                    .map(name -> name.replaceAll("^WEB-INF/classes/|\\.class$", ""))
                    .map(name -> name.replace('/', '.'))
                    .collect(toList());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"trill-api.jar", "trill-app.jar", "trill-web.jar"})
    void everyImportIsExportedInItsRange(String bundle) throws IOException {
        Parameters imports = Domain.domain(BUNDLES.resolve(bundle).toFile()).getImportPackage();
        assertThat(imports).containsKey("org.onosproject.net");
        assertThat(exports.unmet(imports)).as(HINT).isEmpty();
    }

    @Test
    void anImportOfOnlyOlderReleasesIsFound() {
        assertThat(exports.unmet(new Parameters("org.onosproject.net;version=\"[2.5,2.7)\"")))
                .containsExactly("org.onosproject.net [2.5,2.7) is not among [2.7.0]");
    }

    @Test
    void whatOnlyTheOldestOnosAcceptsIsFound() throws IOException {
        assertThat(Linker.faults(Outdated.class.getName(), loader))
                .satisfiesExactlyInAnyOrder(
                        fault -> assertThat(fault).contains("not implement", "Pipeliner.purgeAll"),
                        fault -> assertThat(fault).contains("lambda", "NextTreatment.weight"),
                        fault -> assertThat(fault).contains("PiMeterBand.<init>", "NoSuchMethod"),
                        fault -> assertThat(fault).contains("MeterState.REMOVED", "NoSuchField"),
                        fault -> assertThat(fault).contains("deleteMeterNow", "NoSuchMethod"),
                        fault -> assertThat(fault).contains("storeMeter", "NoSuchMethod"));
    }

    /** It compiles against ONOS 2.5.1, and has six faults on 2.7.0. */
    public static final class Outdated extends AbstractHandlerBehaviour implements Pipeliner {
        public NextTreatment lambdaForGrownInterface() {
            return () -> NextTreatment.Type.ID;
        }

        public PiMeterBand changedConstructor() {
            return new PiMeterBand(1, 1);
        }

        public MeterState removedField() {
            return MeterState.REMOVED;
        }

        public void removedMethod(MeterStore store, Meter meter) {
            store.deleteMeterNow(meter);
        }

        public Function<Meter, Future<?>> referenceToRemovedMethod(MeterStore store) {
            return store::storeMeter;
        }

        @Override
        public void init(DeviceId device, PipelinerContext context) {}

        @Override
        public void filter(FilteringObjective objective) {}

        @Override
        public void forward(ForwardingObjective objective) {}

        @Override
        public void next(NextObjective objective) {}

        @Override
        public List<String> getNextMappings(NextGroup group) {
            return List.of();
        }
    }
}
