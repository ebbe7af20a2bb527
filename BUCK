# Maven is the one build; these targets call it on Buck's copy of the sources.
# Buck itself has not run this file. tools/tests/test_buck.py evaluates it and checks its commands and paths.

SOURCES = glob(
    ["pom.xml", ".mvn/*", "api/**", "core/**", "dataplane/**", "app/**", "web/**", "tools/**"],
    exclude = ["**/target/**", "**/__pycache__/**"],
    include_dotfiles = True,
)

genrule(
    name = "onos-trill-oar",
    srcs = SOURCES,
    cmd = "cd $SRCDIR && mvn -B -DskipTests -pl web -am package && cp web/target/onos-trill.oar $OUT",
    out = "onos-trill.oar",
    visibility = ["PUBLIC"],
)

genrule(
    name = "unit-tests",
    srcs = SOURCES,
    cmd = "cd $SRCDIR && mvn -B -Plint verify && touch $OUT",
    out = "unit-tests.passed",
)
