package org.onosproject.trill;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the direction of the arrows in docs/architecture.md. */
class ArchitectureTest {
    private static final String ROOT = "org.onosproject.trill.";
    private static final JavaClasses CLASSES =
            new ClassFileImporter()
                    .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                    .importPackages("org.onosproject.trill");
    private static final String[] CORE = packages("core");

    private static String[] packages(String... names) {
        return Stream.of(names).map(name -> ROOT + name + "..").toArray(String[]::new);
    }

    @Test
    void eachLayerSeesOnlyThoseBeneathIt() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("wire")
                .definedBy(packages("core.packet"))
                .layer("link")
                .definedBy(packages("core.link"))
                .layer("residents")
                .definedBy(packages("core.fdb", "core.lsdb"))
                .layer("route")
                .definedBy(packages("core.route"))
                .layer("plan")
                .definedBy(packages("core.plan"))
                .layer("campus")
                .definedBy(packages("core.campus"))
                .layer("pipelines")
                .definedBy(packages("dataplane"))
                .optionalLayer("onos")
                .definedBy(packages("onos"))
                .whereLayer("wire")
                .mayNotAccessAnyLayer()
                .whereLayer("route")
                .mayNotAccessAnyLayer()
                .whereLayer("link")
                .mayOnlyAccessLayers("wire")
                .whereLayer("residents")
                .mayOnlyAccessLayers("wire", "link")
                .whereLayer("plan")
                .mayOnlyAccessLayers("route")
                .whereLayer("campus")
                .mayOnlyAccessLayers("wire", "link", "residents", "route", "plan")
                .whereLayer("pipelines")
                .mayOnlyAccessLayers("wire", "plan")
                .whereLayer("onos")
                .mayOnlyAccessLayers("campus", "plan", "pipelines", "wire")
                .check(CLASSES);
    }

    @Test
    void theCoreUsesNoServiceAndNoThread() {
        noClasses()
                .that()
                .resideInAnyPackage(CORE)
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
                .that()
                .resideInAnyPackage(CORE)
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
