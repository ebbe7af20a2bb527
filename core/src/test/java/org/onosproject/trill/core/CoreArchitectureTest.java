package org.onosproject.trill.core;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnitAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds the dependencies between the core's packages, and the purity of the core. */
class CoreArchitectureTest {
    private static final String ROOT = "org.onosproject.trill.core.";
    private static final JavaClasses CLASSES =
            new ClassFileImporter()
                    .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                    .importPackages("org.onosproject.trill.core");

    /** Each package, with the others that it may use. */
    private static final Map<String, Set<String>> MAY_USE =
            Map.ofEntries(
                    entry("packet", Set.of()),
                    entry("link.model", Set.of("packet")),
                    entry("link.drb", Set.of("link.model")),
                    entry("link.trunk", Set.of("packet", "link.model")),
                    entry("link.liveness", Set.of("packet", "link.model", "link.trunk")),
                    entry("link.guard", Set.of("packet", "link.model")),
                    entry("link.lag", Set.of("packet", "link.model", "link.liveness")),
                    entry("link.forwarder", Set.of("packet", "link.model", "link.liveness")),
                    entry(
                            "link.hello",
                            Set.of(
                                    "packet",
                                    "link.model",
                                    "link.liveness",
                                    "link.guard",
                                    "link.forwarder")),
                    entry(
                            "link",
                            Set.of(
                                    "packet",
                                    "link.model",
                                    "link.drb",
                                    "link.trunk",
                                    "link.liveness",
                                    "link.guard",
                                    "link.forwarder",
                                    "link.lag",
                                    "link.hello")),
                    entry("fdb", Set.of("packet", "link.model")),
                    entry("lsdb", Set.of("packet", "link.model", "link.liveness", "route", "plan")),
                    entry("route", Set.of()),
                    entry("plan", Set.of("route")),
                    entry("oam", Set.of("packet", "link.model", "link.liveness", "plan")),
                    entry(
                            "campus",
                            Set.of(
                                    "packet",
                                    "link",
                                    "link.model",
                                    "link.trunk",
                                    "link.liveness",
                                    "link.guard",
                                    "link.forwarder",
                                    "fdb",
                                    "lsdb",
                                    "route",
                                    "plan",
                                    "oam")));

    /** The facts about ports and RBridges that come from outside the link layer. */
    private static final Set<String> REPORTED_FACTS =
            Set.of("stationLearned", "setLacksRules", "setTestedAsTarget");

    @Test
    void eachPackageUsesOnlyThoseListedForIt() {
        assertThat(
                        CLASSES.stream()
                                .map(JavaClass::getPackageName)
                                .filter(name -> name.startsWith(ROOT))
                                .map(name -> name.substring(ROOT.length())))
                .hasSameElementsAs(MAY_USE.keySet());
        MAY_USE.forEach(
                (name, allowed) ->
                        noClasses()
                                .that()
                                .resideInAPackage(ROOT + name)
                                .should()
                                .dependOnClassesThat()
                                .resideInAnyPackage(
                                        MAY_USE.keySet().stream()
                                                .filter(
                                                        other ->
                                                                !other.equals(name)
                                                                        && !allowed.contains(other))
                                                .map(other -> ROOT + other)
                                                .toArray(String[]::new))
                                .check(CLASSES));
    }

    @Test
    void thePackagesFormNoCycle() {
        slices().matching(ROOT + "(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** The model's commands are public only because the link layer has several packages. */
    @Test
    void onlyTheLinkLayerCallsTheCommandsOfItsModel() {
        noClasses()
                .that()
                .resideOutsideOfPackage(ROOT + "link..")
                .should()
                .accessTargetWhere(
                        describe(
                                "the target is a command of the link model",
                                access ->
                                        access instanceof JavaCodeUnitAccess
                                                && isCommand((JavaCodeUnitAccess<?>) access)))
                .check(CLASSES);
    }

    private static boolean isCommand(JavaCodeUnitAccess<?> call) {
        JavaClass owner = call.getTargetOwner();
        return owner.getPackageName().equals(ROOT + "link.model")
                && !Set.of("Context", "TokenBucket").contains(owner.getSimpleName())
                && call.getTarget().getRawReturnType().isEquivalentTo(void.class)
                && !call.getName().equals("<init>")
                && !REPORTED_FACTS.contains(call.getName());
    }

    @Test
    void theCoreUsesNoServiceAndNoThread() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveSimpleNameEndingWith("Service")
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage("org.osgi..", "java.util.concurrent")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(Thread.class)
                .check(CLASSES);
    }

    @Test
    void theCoreReadsNoClock() {
        noClasses()
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.time\\.(Clock|Instant|.*DateTime)|java\\.util\\.Date")
                .check(CLASSES);
    }
}
