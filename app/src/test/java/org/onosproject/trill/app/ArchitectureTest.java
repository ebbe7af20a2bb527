package org.onosproject.trill.app;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.app.compat.Workaround;
import org.onosproject.trill.app.concurrent.ThreadPools;

/**
 * Holds the arrows of docs/architecture.md for the data plane and the application. The core has a
 * test of its own.
 */
class ArchitectureTest {
    private static final String ROOT = "org.onosproject.trill.";
    private static final JavaClasses CLASSES =
            new ClassFileImporter()
                    .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                    .importPackages(ROOT + "app", ROOT + "dataplane");

    /** Each package, and the others of the project that it may see beside the API. */
    private static final ImmutableMap<String, String> ARROWS =
            ImmutableMap.<String, String>builder()
                    .put("dataplane.spi", "core.plan")
                    .put("dataplane.openflow", "dataplane.spi core.plan core.packet")
                    .put("dataplane.p4", "dataplane.spi core.plan core.packet")
                    .put("dataplane.reconcile", "dataplane.spi core.plan")
                    .put("app.concurrent", "")
                    .put("app.store", "app.concurrent")
                    .put(
                            "app.cluster",
                            "app.concurrent app.store core.campus core.plan core.packet")
                    .put(
                            "app.compat",
                            "app.concurrent app.store dataplane.spi dataplane.reconcile dataplane.p4")
                    .put(
                            "app.counters",
                            "app.concurrent app.store app.cluster core.campus core.plan")
                    .put(
                            "app.leader",
                            "app.counters app.concurrent app.store app.cluster app.compat dataplane.spi dataplane.reconcile core.campus core.plan")
                    .put(
                            "app.agent",
                            "app.concurrent app.store app.cluster app.compat dataplane core.campus core.plan")
                    .put(
                            "app.northbound",
                            "app.concurrent app.store app.cluster core.campus onos.leader")
                    .build();

    private static String[] packages(String names) {
        return Splitter.on(' ').omitEmptyStrings().splitToList(names).stream()
                .map(name -> ROOT + name + "..")
                .toArray(String[]::new);
    }

    @Test
    void eachPackageSeesOnlyThoseThatItsArrowsLeadTo() {
        ARROWS.forEach(
                (from, to) ->
                        classes()
                                .that()
                                .resideInAnyPackage(packages(from))
                                .should()
                                .onlyDependOnClassesThat(
                                        JavaClass.Predicates.resideOutsideOfPackage(ROOT + ".")
                                                .or(
                                                        JavaClass.Predicates.resideInAnyPackage(
                                                                packages(
                                                                        "api " + from + " " + to))))
                                .check(CLASSES));
        classes()
                .should()
                .resideInAnyPackage(packages(String.join(" ", ARROWS.keySet())))
                .orShould()
                .resideInAPackage(ROOT + "app")
                .check(CLASSES);
    }

    @Test
    void onlyTheDriversKnowTheKindsOfSwitch() {
        noClasses()
                .that()
                .resideInAnyPackage(ROOT + "app.agent", ROOT + "app.leader")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..openflow..", "..p4..", "..p4runtime..")
                .check(CLASSES);
    }

    @Test
    void onlyThreadPoolsStartsThreadsOrReadsTheClock() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(ThreadPools.class)
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.util\\.(Timer|concurrent\\.(Executors|.*ExecutorService|.*Pool.*))")
                .orShould()
                .callCodeUnitWhere(
                        describe(
                                "starts a thread, waits or reads the clock",
                                call ->
                                        call.getTarget()
                                                .getFullName()
                                                .matches(
                                                        "java\\.lang\\.(System\\.(nanoTime|currentTimeMillis)|Thread\\.(<init>|sleep)).*|.*CompletableFuture\\.(\\w*Timeout|delayedExecutor)\\(.*")))
                .check(CLASSES);
    }

    @Test
    void eachWorkaroundHasItsVersionsAndARowInTheManual() throws IOException {
        String manual = Files.readString(Path.of("../docs/cluster.md"));

        assertThat(CLASSES.getPackage(ROOT + "app.compat").getClasses())
                .filteredOn(
                        type ->
                                type.isTopLevelClass()
                                        && !type.isInterface()
                                        && !type.getSimpleName()
                                                .matches("Immutable.*|PrivateFields"))
                .isNotEmpty()
                .allSatisfy(
                        type ->
                                assertThat(manual)
                                        .contains(
                                                "| `"
                                                        + type.getSimpleName()
                                                        + "` | "
                                                        + type.getAnnotationOfType(Workaround.class)
                                                                .versions()
                                                        + " |"));
    }
}
