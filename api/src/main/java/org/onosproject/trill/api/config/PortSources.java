package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/**
 * All that can give settings to a port, before names, ranges and patterns are bound to ports.
 * Switches are given by ID or by a pattern.
 */
public final class PortSources {
    final DecodedDocument document;
    final PortIndex<PortClaims> claims;
    final PortIndex<VacatedMark> marks;

    PortSources(
            DecodedDocument document, PortIndex<PortClaims> claims, PortIndex<VacatedMark> marks) {
        this.document = document;
        this.claims = claims;
        this.marks = marks;
    }

    public CampusConfig document() {
        return document.config;
    }

    /** Every number, name, range and pattern that gives settings to ports. */
    public ImmutableSet<ConnectPoint> selectors() {
        return keys().collect(toImmutableSet());
    }

    private Stream<ConnectPoint> keys() {
        return Streams.concat(document().ports().keySet().stream(), claims.keys(), marks.keys());
    }

    /**
     * The numbers, names, ranges and patterns under which the tenants' endpoints or the vacated
     * VLANs differ. The result is empty if the documents differ, since any port may then have
     * changed.
     */
    public Optional<Set<ConnectPoint>> changedSince(PortSources earlier) {
        return document.isSameAs(earlier.document)
                ? Optional.of(
                        Sets.union(
                                claims.differences(earlier.claims),
                                marks.differences(earlier.marks)))
                : Optional.empty();
    }

    boolean lists(ConnectPoint key) {
        return document().ports().containsKey(key)
                || claims.get(key).isPresent()
                || marks.get(key).isPresent();
    }

    boolean needsBinding() {
        return Streams.concat(
                        keys(),
                        document().appointments().stream().map(Appointment::port),
                        document().stations().stream().map(station -> station.endpoint().port()))
                .anyMatch(PortSelector::isSymbolic);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof PortSources)) {
            return false;
        }
        PortSources sources = (PortSources) other;
        return claims.differences(sources.claims).isEmpty()
                && marks.differences(sources.marks).isEmpty()
                && document().equals(sources.document());
    }

    @Override
    public int hashCode() {
        return document().hashCode();
    }
}
