package org.onosproject.trill.linkage;

import static java.util.stream.Collectors.toList;

import aQute.bnd.header.Attrs;
import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Domain;
import aQute.bnd.osgi.Processor;
import aQute.bnd.version.Version;
import aQute.bnd.version.VersionRange;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** The packages that some bundles and the JDK offer, with their versions. */
final class Exports {
    private final SetMultimap<String, Version> versions = LinkedHashMultimap.create();

    Exports(List<Path> bundles) throws IOException {
        for (Module module : ModuleLayer.boot().modules()) {
            module.getPackages().stream()
                    .filter(module::isExported)
                    .forEach(name -> versions.put(name, Version.LOWEST));
        }
        for (Path bundle : bundles) {
            Domain.domain(bundle.toFile()).getExportPackage().forEach(this::add);
        }
    }

    private void add(String key, Attrs export) {
        versions.put(Processor.removeDuplicateMarker(key), new Version(version(export)));
    }

    /** Gives a line for each import that no export satisfies. */
    List<String> unmet(Parameters imports) {
        return imports.stream()
                .filter((name, wanted) -> !offers(name, new VersionRange(version(wanted))))
                .mapToObj(
                        (name, wanted) ->
                                name
                                        + " "
                                        + version(wanted)
                                        + " is not among "
                                        + versions.get(name))
                .collect(toList());
    }

    private boolean offers(String name, VersionRange range) {
        return versions.get(name).stream().anyMatch(range::includes);
    }

    private static String version(Attrs clause) {
        return Objects.requireNonNullElse(clause.getVersion(), "0");
    }
}
