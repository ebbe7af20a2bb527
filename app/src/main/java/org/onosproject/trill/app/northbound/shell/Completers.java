package org.onosproject.trill.app.northbound.shell;

import com.google.common.collect.ImmutableSortedSet;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.onlab.osgi.ServiceNotFoundException;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Query;

/** What Tab offers. */
public final class Completers {
    private static final int MAX_OFFERS = 100;
    private static final int MAX_LISTED_LABELS = 5000;

    private Completers() {}

    /**
     * The first choices that begin with what was typed, and the last. Tab adds what all offers have
     * in common, and the first and the last have no more in common than all choices do.
     */
    static ImmutableSortedSet<String> offers(Stream<?> choices, String typed) {
        TreeSet<String> offers = new TreeSet<>();
        choices.map(Object::toString)
                .filter(choice -> choice.regionMatches(true, 0, typed, 0, typed.length()))
                .forEachOrdered(
                        choice -> {
                            offers.add(choice);
                            if (offers.size() > MAX_OFFERS) {
                                offers.remove(offers.lower(offers.last()));
                            }
                        });
        return ImmutableSortedSet.copyOfSorted(offers);
    }

    /** Offers nothing while the campus does not answer. */
    abstract static class Choices implements Completer {
        abstract Stream<?> choices();

        @Override
        public int complete(Session session, CommandLine line, List<String> candidates) {
            String word = line.getCursorArgument();
            String typed = word == null ? "" : word.substring(0, line.getArgumentPosition());
            try {
                return new StringsCompleter(offers(choices(), typed))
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
            return Stream.of(View.values()).map(View::word);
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

    /** The ends of a ping. */
    @Service
    public static final class DevicesAndPorts extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.concat(new Devices().choices(), new Ports().choices());
        }
    }

    /** What has counters and events: switches, ports and tenants. */
    @Service
    public static final class Counted extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.concat(new DevicesAndPorts().choices(), new TenantNames().choices());
        }
    }

    /** What {@code trill-counters} lists. */
    @Service
    public static final class CounterKinds extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.of(CountersCommand.Kind.values()).map(TrillJson::word);
        }
    }

    /** The kinds of events. */
    @Service
    public static final class EventKinds extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.of(EventView.Kind.values()).map(TrillJson::word);
        }
    }

    /** The mirrors. */
    @Service
    public static final class MirrorNames extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.catalogs().catalog().settings().mirrors().keySet().stream();
        }
    }

    /** The trunks and edge ports that are down, and the ports that have been renamed. */
    @Service
    public static final class Dismissible extends Choices {
        @Override
        Stream<?> choices() {
            return Stream.concat(
                    TrillCommand.trill()
                            .links(ImmutableQuery.builder().includeDown(true).build())
                            .items()
                            .stream()
                            .filter(LinkView::down)
                            .map(LinkView::id),
                    TrillCommand.trill().status().problems().stream()
                            .filter(
                                    problem ->
                                            problem.code().equals(ProblemCode.PORT_RENAMED.code()))
                            .map(Problem::subject));
        }
    }

    /** The tenants' labels, and the first of those that the leader lists. */
    @Service
    public static final class Labels extends Choices {
        @Override
        Stream<?> choices() {
            Query first = ImmutableQuery.builder().limit(MAX_LISTED_LABELS).build();
            return Stream.concat(
                    TrillCommand.catalogs().catalog().tenantsByLabel().keySet().stream(),
                    TrillCommand.trill().labels(first).items().stream().map(LabelView::label));
        }
    }

    /** The tenants. */
    @Service
    public static final class TenantNames extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.catalogs().catalog().tenants().keySet().stream();
        }
    }

    /** The versions whose changes wait for confirmation. */
    @Service
    public static final class Unconfirmed extends Choices {
        @Override
        Stream<?> choices() {
            return TrillCommand.catalogs().unconfirmed().stream().map(ChangeView::version);
        }
    }
}
