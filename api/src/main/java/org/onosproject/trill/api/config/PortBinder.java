package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

/** Binds the names, ranges and patterns of a configuration to the ports that switches have. */
public final class PortBinder {
    private static final PortBinding UNLISTED =
            ImmutablePortBinding.builder()
                    .ownVlans(false)
                    .ownMode(false)
                    .vacated(VlanSet.NONE)
                    .build();

    private final CampusConfig document;
    private final SwitchNames switches;
    private final PortEntries entries;
    private final PortIndex<PortClaims> claims;
    private final PortIndex<VacatedMark> marks;
    private final PortIndex<List<Appointment>> appointments;
    private final PortIndex<List<StaticStation>> stations;

    public PortBinder(PortSources sources) {
        document = sources.document();
        switches = sources.document.switches;
        entries = sources.document.ports;
        claims = sources.claims;
        marks = sources.marks;
        appointments =
                index(
                        document.appointments().stream().filter(each -> !isByNumber(each)),
                        Appointment::port);
        stations =
                index(
                        document.stations().stream().filter(each -> !isByNumber(each)),
                        station -> station.endpoint().port());
    }

    private <V> PortIndex<List<V>> index(Stream<V> values, Function<V, ConnectPoint> key) {
        return PortIndex.of(switches, values.collect(Collectors.groupingBy(key)));
    }

    private static boolean isByNumber(Appointment appointment) {
        return !PortSelector.isSymbolic(appointment.port());
    }

    private static boolean isByNumber(StaticStation station) {
        return !PortSelector.isSymbolic(station.endpoint().port());
    }

    /** The effective configuration, which lists the ports that are given by number. */
    static CampusConfig effective(PortSources sources) {
        CampusConfig document = sources.document();
        return bindNumbers(
                sources,
                sources.selectors(),
                ImmutableCampusConfig.builder()
                        .from(document)
                        .ports(Map.of())
                        .portsWithOwnVlans(ImmutableSet.of())
                        .portsWithOwnMode(ImmutableSet.of())
                        .appointments(
                                Iterables.filter(document.appointments(), PortBinder::isByNumber))
                        .stations(Iterables.filter(document.stations(), PortBinder::isByNumber)));
    }

    /**
     * The same, from that of earlier sources. The ports that have not changed keep their objects.
     */
    static CampusConfig effective(
            PortSources sources, PortSources earlier, CampusConfig itsEffective) {
        return sources.changedSince(earlier)
                .map(
                        changed ->
                                bindNumbers(
                                        sources,
                                        numbersAmong(sources, changed),
                                        ImmutableCampusConfig.builder().from(itsEffective)))
                .orElseGet(() -> effective(sources));
    }

    /** The keys themselves, and the numbers that a range or a pattern among them may include. */
    private static Set<ConnectPoint> numbersAmong(PortSources sources, Set<ConnectPoint> keys) {
        List<ConnectPoint> plural =
                keys.stream().filter(PortSelector::isPlural).collect(toImmutableList());
        return plural.isEmpty()
                ? keys
                : Sets.union(
                        keys,
                        Sets.filter(
                                sources.selectors(),
                                port ->
                                        plural.stream()
                                                .anyMatch(
                                                        key ->
                                                                sources.document.switches.overlap(
                                                                        key, port))));
    }

    private static CampusConfig bindNumbers(
            PortSources sources, Set<ConnectPoint> keys, ImmutableCampusConfig.Builder rest) {
        PortBinder binder = new PortBinder(sources);
        Map<ConnectPoint, PortBinding> numbered = new LinkedHashMap<>();
        for (ConnectPoint port : keys) {
            if (!PortSelector.isSymbolic(port)) {
                numbered.put(
                        port,
                        sources.lists(port)
                                ? binder.new Matches(port, PortSelector.NO_NAME)
                                        .bind(false)
                                        .appointments(List.of())
                                        .build()
                                : UNLISTED);
            }
        }
        return apply(rest.sources(sources.needsBinding() ? sources : null).build(), numbered);
    }

    /** Gives an effective configuration in which these ports have their bindings. */
    public static CampusConfig apply(
            CampusConfig effective, Map<ConnectPoint, PortBinding> bindings) {
        if (bindings.isEmpty()) {
            return effective;
        }
        Map<ConnectPoint, PortConfig> ports = new LinkedHashMap<>(effective.ports());
        Map<ConnectPoint, VlanSet> vacated = new LinkedHashMap<>(effective.vacated());
        Set<ConnectPoint> ownVlans = new LinkedHashSet<>(effective.portsWithOwnVlans());
        Set<ConnectPoint> ownMode = new LinkedHashSet<>(effective.portsWithOwnMode());
        ImmutableCampusConfig.Builder bound = ImmutableCampusConfig.builder().from(effective);
        bindings.forEach(
                (port, binding) -> {
                    ports.compute(port, (key, old) -> binding.settings().orElse(null));
                    vacated.compute(
                            port,
                            (key, old) -> binding.vacated().isEmpty() ? null : binding.vacated());
                    include(ownVlans, port, binding.ownVlans());
                    include(ownMode, port, binding.ownMode());
                    bound.addAllAppointments(binding.appointments())
                            .addAllStations(binding.stations());
                });
        return bound.ports(ports)
                .vacated(ImmutableMap.copyOf(vacated))
                .portsWithOwnVlans(ImmutableSet.copyOf(ownVlans))
                .portsWithOwnMode(ImmutableSet.copyOf(ownMode))
                .build();
    }

    private static void include(Set<ConnectPoint> ports, ConnectPoint port, boolean included) {
        if (included) {
            ports.add(port);
        } else {
            ports.remove(port);
        }
    }

    /**
     * Binds a port. The result is empty if no name, range or pattern matches it.
     *
     * @param nameIsShared another port of the switch has the same name
     */
    public Optional<PortBinding> bind(ConnectPoint port, String name, boolean nameIsShared) {
        Matches matches = new Matches(port, name);
        return matches.all().anyMatch(item -> PortSelector.isSymbolic(item.key))
                ? Optional.of(matches.bind(nameIsShared).build())
                : Optional.empty();
    }

    /** The labels of the tenants that give a port by its number. */
    public Set<Label> labelsByNumber(ConnectPoint port) {
        return claims.get(port).stream()
                .flatMap(claimed -> claimed.all().stream())
                .map(Claim::label)
                .collect(toImmutableSet());
    }

    private static <G, V> List<V> values(
            List<PortIndex.Item<G>> items, Function<G, Collection<V>> members) {
        return items.stream()
                .flatMap(item -> members.apply(item.value).stream())
                .collect(toImmutableList());
    }

    /** All that matches one port. */
    private final class Matches {
        private final ConnectPoint port;
        private final String name;
        private final List<PortIndex.Item<PortEntry>> listed;
        private final List<PortIndex.Item<PortClaims>> claimed;
        private final List<PortIndex.Item<VacatedMark>> marked;
        private final List<PortIndex.Item<List<Appointment>>> appointed;
        private final List<PortIndex.Item<List<StaticStation>>> attached;

        Matches(ConnectPoint port, String name) {
            this.port = port;
            this.name = name;
            listed = entries.matching(port, name);
            claimed = claims.matching(port, name);
            marked = marks.matching(port, name);
            appointed = appointments.matching(port, name);
            attached = stations.matching(port, name);
        }

        Stream<PortIndex.Item<?>> all() {
            return Stream.of(listed, claimed, marked, appointed, attached).flatMap(List::stream);
        }

        private boolean isMeantBy(ConnectPoint selector) {
            return switches.covers(selector.deviceId(), port.deviceId())
                    && PortSelector.of(selector.port()).matches(port.port(), name);
        }

        ImmutablePortBinding.Builder bind(boolean nameIsShared) {
            PortEntry entry =
                    listed.isEmpty() ? new PortEntry(document, port) : listed.get(0).value;
            ImmutablePortBinding.Builder binding =
                    ImmutablePortBinding.builder()
                            .ownVlans(entry.namesVlans)
                            .ownMode(entry.namesMode)
                            .vacated(VlanSet.NONE);
            Optional<String> ambiguity = nameIsShared ? sharedName().or(this::rivals) : rivals();
            if (ambiguity.isPresent()) {
                return binding.ambiguity(ambiguity.get() + ", so the port stays shut")
                        .settings(entry.overlay(List.of(), VlanSet.ALL));
            }
            for (Appointment appointment : values(appointed, list -> list)) {
                binding.addAppointments(ImmutableAppointment.copyOf(appointment).withPort(port));
            }
            for (StaticStation station : values(attached, list -> list)) {
                binding.addStations(
                        ImmutableStaticStation.of(
                                Endpoint.of(port, station.endpoint().vlan()), station.mac()));
            }
            return addTenants(entry, binding);
        }

        private Optional<String> sharedName() {
            return Streams.<PortIndex.Item<?>>concat(
                            listed.stream(), claimed.stream(), attached.stream())
                    .filter(item -> item.selector.isName())
                    .findFirst()
                    .map(item -> "several ports of the switch are " + item);
        }

        private Optional<String> rivals() {
            return listed.stream()
                    .filter(other -> PortEntries.areRivals(listed.get(0), other))
                    .findFirst()
                    .map(
                            other ->
                                    String.format(
                                            "the entries %s and %s differ, and both mean this port",
                                            listed.get(0), other));
        }

        private ImmutablePortBinding.Builder addTenants(
                PortEntry entry, ImmutablePortBinding.Builder binding) {
            ClaimConflicts conflicts =
                    new ClaimConflicts(
                            entry,
                            document.rbridge(port.deviceId()),
                            values(claimed, PortClaims::all));
            VlanSet vacated = VlanSet.NONE;
            for (PortIndex.Item<VacatedMark> mark : marked) {
                VlanSet left = mark.value.vlans().minus(conflicts.claimedVlans());
                if (!left.isEmpty() && mark.value.except().stream().noneMatch(this::isMeantBy)) {
                    vacated = vacated.union(left);
                    if (!mark.key.equals(port)) {
                        binding.addVacatedAs(mark.key);
                    }
                }
            }
            binding.vacated(vacated).ambiguity(conflicts.description());
            // A tenant that cannot be served here must not take a working trunk down.
            if (!entry.servesNoStations() && !(vacated.isEmpty() && claimed.isEmpty())) {
                binding.settings(
                        entry.overlay(
                                conflicts.granted(), vacated.union(conflicts.claimedVlans())));
            } else if (!listed.isEmpty()) {
                binding.settings(entry.settings);
            }
            return binding;
        }
    }
}
