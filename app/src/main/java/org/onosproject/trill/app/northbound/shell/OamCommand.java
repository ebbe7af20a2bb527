package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.Function;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.Field;

/** What ping and verify share. Their frames reach no station, so a viewer may send them. */
abstract class OamCommand extends TrillCommand {
    @Option(name = "--vlan", description = "The VLAN on the first port, if it has several")
    private @Nullable String vlan;

    @Option(name = "--destination", description = "The frames' destination address")
    private @Nullable String destination;

    @Option(name = "-s", aliases = "--size", description = "The IP packet's size, 80 to 9216")
    private @Nullable String size;

    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    final boolean onlyReads() {
        return true;
    }

    /** Adds the shared options to the others, and reads them all. */
    final <T> T read(ObjectNode asked, Function<Field, T> reader) {
        asked.put("vlan", vlan).put("destination", destination).put("size", size);
        T request = reader.apply(new Field("", asked, errors()));
        errors().check();
        return request;
    }

    /** A failed test throws, so that it ends a script and gives SSH an exit status. */
    final void report(
            Object answer, boolean ok, String summary, Function<OamText, List<String>> text)
            throws CommandException {
        Names names = Names.ofCampus();
        if (json) {
            printJson(answer);
        } else {
            Tables.printLines(text.apply(new OamText(names)));
        }
        String verdict = Names.printable(names.in(summary));
        if (!ok) {
            throw new CommandException("FAILED: " + verdict);
        }
        if (!json) {
            System.out.println("OK: " + verdict);
        }
    }
}
