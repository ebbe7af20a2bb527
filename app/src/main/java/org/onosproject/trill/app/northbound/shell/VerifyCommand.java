package org.onosproject.trill.app.northbound.shell;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.regex.Pattern;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.OamReader;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;

/** Verifies a label's tree with real frames. */
@Service
@Command(
        scope = "onos",
        name = "trill-verify",
        description = "Floods real frames, and shows which endpoints get them, and how often")
public final class VerifyCommand extends OamCommand {
    private static final Pattern LABEL = Pattern.compile("(?i)vlan:\\d+|\\d+(\\.\\d+)?");

    @Argument(name = "tenant", description = "A tenant, or else a label: X.Y or vlan:N")
    @Completion(Completers.TenantNames.class)
    private @Nullable String subject;

    @Option(name = "--label", description = "A label, even if a tenant has it as its name")
    @Completion(Completers.Labels.class)
    private @Nullable String label;

    @Option(name = "--from", description = "Where the flood starts; without it, on each switch")
    @Completion(Completers.Ports.class)
    private @Nullable String origin;

    @Option(name = "-v", aliases = "--verbose", description = "Show the tree of each flood")
    private boolean verbose;

    @Override
    void run() throws CommandException {
        checkArgument((subject == null) != (label == null), "give one tenant or one label");
        ObjectNode asked = JSON.createObjectNode().put("from", origin).put("label", label);
        if (subject != null) {
            boolean isLabel =
                    LABEL.matcher(subject).matches()
                            && !catalogs().catalog().tenants().containsKey(subject);
            asked.put(isLabel ? "label" : "tenant", subject);
        }
        VerifyRequest request = read(asked, OamReader::verify);
        VerifyView tree = trill().verify(request);
        report(tree, tree.ok(), tree.summary(), text -> text.of(tree, verbose));
    }
}
