package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

/** Finds which of a document's entries under {@code ports} apply where. */
final class PortEntries {
    private final CampusConfig document;
    private final PortIndex<PortEntry> index;

    PortEntries(CampusConfig document) {
        this.document = document;
        index =
                PortIndex.of(
                        SwitchNames.of(document),
                        Maps.asMap(document.ports().keySet(), key -> new PortEntry(document, key)));
    }

    /** The entries that match a port, the most specific first. */
    List<PortIndex.Item<PortEntry>> matching(ConnectPoint port, String name) {
        List<PortIndex.Item<PortEntry>> found = index.matching(port, name);
        found.sort(PortIndex.MOST_SPECIFIC_FIRST);
        return found;
    }

    /** The most specific entry that is for all the ports of a key, or else the defaults. */
    PortEntry covering(ConnectPoint key) {
        return index.covering(key)
                .min(PortIndex.MOST_SPECIFIC_FIRST)
                .map(item -> item.value)
                .orElseGet(() -> new PortEntry(document, key));
    }

    /** The entries that are known to apply to some port of a key. */
    Stream<PortIndex.Item<PortEntry>> applying(ConnectPoint key) {
        return notOverridden(key, index.overlapping(key));
    }

    /** The entries that can turn out to apply to some port of a key. */
    Stream<PortEntry> possiblyApplying(ConnectPoint key) {
        return Stream.concat(
                Stream.of(covering(key)),
                notOverridden(key, index.possiblyOverlapping(key)).map(item -> item.value));
    }

    private Stream<PortIndex.Item<PortEntry>> notOverridden(
            ConnectPoint key, Stream<PortIndex.Item<PortEntry>> items) {
        return index.covering(key)
                .min(PortIndex.MOST_SPECIFIC_FIRST)
                .map(
                        best ->
                                items.filter(
                                        item ->
                                                PortIndex.MOST_SPECIFIC_FIRST.compare(item, best)
                                                        <= 0))
                .orElse(items);
    }

    /** The VLANs that an endpoint may take from its ports: its own, and one that it displaces. */
    VlanSet taken(TenantEndpoint endpoint) {
        VlanSet own = VlanSet.of(endpoint.vlan());
        return endpoint.untagged()
                ? possiblyApplying(endpoint.port())
                        .map(entry -> entry.taken(endpoint))
                        .reduce(own, VlanSet::union)
                : own;
    }

    /** Another entry that shares ports with this one, differs from it, and is just as specific. */
    Optional<String> rival(ConnectPoint key) {
        List<PortIndex.Item<PortEntry>> sharing = index.overlapping(key).collect(toImmutableList());
        PortIndex.Item<PortEntry> own = Iterables.find(sharing, item -> item.key.equals(key));
        return sharing.stream()
                .filter(other -> areRivals(own, other))
                .map(Object::toString)
                .findFirst();
    }

    static boolean areRivals(PortIndex.Item<PortEntry> one, PortIndex.Item<PortEntry> other) {
        return PortIndex.MOST_SPECIFIC_FIRST.compare(one, other) == 0
                && !one.value.isSameAs(other.value);
    }
}
