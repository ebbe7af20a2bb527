package org.onosproject.trill.app.northbound.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.onlab.osgi.ServiceNotFoundException;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Query;

/** What Tab offers. */
public final class Completers {
    private Completers() {}

    /** Offers nothing while the campus does not answer. */
    abstract static class Choices implements Completer {
        abstract Stream<?> choices();

        @Override
        public int complete(Session session, CommandLine line, List<String> candidates) {
            try {
                return new StringsCompleter(
                                choices().map(Object::toString).collect(toImmutableList()))
                        .complete(session, line, candidates);
            } catch (UnavailableException | ServiceNotFoundException e) {
                return -1;
            }
        }
    }

    /** The views of {@code trill-show}. */
    @Service
    public static final class Views extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.of(View.values()).map(TrillJson::word);
        }
    }

    /** The RBridges, by ID and by name. */
    @Service
    public static final class Devices extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.trill().rbridges().stream()
                    .flatMap(rbridge -> Stream.of(rbridge.device(), rbridge.name()))
                    .filter(Objects::nonNull);
        }
    }

    /** The ports, by number and by name. */
    @Service
    public static final class Ports extends Choices {
        @Override
        Stream<?> choices() {
            Names names = Names.ofCampus();
            return TrillCommand.trill().ports(Query.all()).items().stream()
                    .flatMap(names::spellings);
        }
    }

    /** The trunks that are down, and the ports that have been renamed. */
    @Service
    public static final class Dismissible extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.concat(
                    TrillCommand.trill().links(Query.all()).items().stream()
                            .filter(LinkView::down)
                            .map(LinkView::id),
                    TrillCommand.trill().status().problems().stream()
                            .filter(
                                    problem ->
                                            problem.code().equals(ProblemCode.PORT_RENAMED.code()))
                            .map(Problem::subject));
        }
    }

    /** The labels in use. */
    @Service
    public static final class Labels extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.trill().labels(Query.all()).items().stream().map(LabelView::label);
        }
    }

    /** The tenants. */
    @Service
    public static final class TenantNames extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.trill().config().tenants().keySet().stream();
        }
    }
}
