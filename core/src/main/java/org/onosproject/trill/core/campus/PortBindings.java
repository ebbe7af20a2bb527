package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortBinder;
import org.onosproject.trill.api.config.PortBinding;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.PortSources;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/**
 * Binds the configuration's names, ranges and patterns to the switches' ports. The rest of the core
 * sees only the result, in which every port has its number.
 */
final class PortBindings {
    /**
     * For a change of more selectors than this, it costs less to bind every port than to find
     * theirs.
     */
    private static final int FEW_SELECTORS = 64;

    private final PortNames names;
    private final Map<ConnectPoint, PortBinding> bindings = new TreeMap<>(Endpoint.PORT_ORDER);
    private CampusConfig effective;
    private CampusConfig bound;
    private SwitchNames switches;

    /** It is absent while the configuration gives every port by number. */
    private @Nullable PortBinder binder;

    PortBindings(PortNames names, CampusConfig config) {
        this.names = names;
        effective = config;
        bound = config;
        switches = SwitchNames.of(config);
        rebindAll(config);
    }

    CampusConfig effective() {
        return effective;
    }

    /** It stays the same object until a binding changes. */
    CampusConfig bound() {
        return bound;
    }

    /** Takes an effective configuration, and binds anew the ports that it may affect. */
    void configure(CampusConfig config) {
        PortSources sources = config.sources();
        PortSources former = effective.sources();
        Optional<Set<ConnectPoint>> changed =
                sources == null || former == null ? Optional.empty() : sources.changedSince(former);
        if (changed.isEmpty() || changed.get().size() > FEW_SELECTORS) {
            rebindAll(config);
            return;
        }
        take(config);
        for (ConnectPoint selector : changed.get()) {
            PortSelector ports = PortSelector.of(selector.port());
            update(
                    names.known()
                            .filter(
                                    port ->
                                            switches.covers(selector.deviceId(), port.deviceId())
                                                    && ports.matches(
                                                            port.port(), names.lastName(port)))
                            .collect(toImmutableList()));
        }
        bound = PortBinder.apply(effective, bindings);
    }

    /** Takes an effective configuration, and binds every port anew. */
    void rebindAll(CampusConfig config) {
        take(config);
        bindings.clear();
        bind(names.known().collect(toImmutableList()));
    }

    private void take(CampusConfig config) {
        PortSources sources = config.sources();
        effective = config;
        bound = config;
        switches = SwitchNames.of(config);
        binder = sources == null ? null : new PortBinder(sources);
    }

    /**
     * Binds ports that have come, gone or changed their names. Returns those whose bindings have
     * changed.
     */
    List<ConnectPoint> bind(Collection<ConnectPoint> ports) {
        List<ConnectPoint> changed = update(ports);
        if (!changed.isEmpty()) {
            bound = PortBinder.apply(effective, bindings);
        }
        return changed;
    }

    private List<ConnectPoint> update(Collection<ConnectPoint> ports) {
        List<ConnectPoint> changed = new ArrayList<>();
        for (ConnectPoint port : ports) {
            PortBinding next = binding(port).orElse(null);
            PortBinding before = next == null ? bindings.remove(port) : bindings.put(port, next);
            if (!Objects.equals(before, next)) {
                changed.add(port);
            }
        }
        return changed;
    }

    private Optional<PortBinding> binding(ConnectPoint port) {
        return binder == null || !names.isKnown(port)
                ? Optional.empty()
                : binder.bind(port, names.lastName(port), sharesItsName(port));
    }

    private boolean sharesItsName(ConnectPoint port) {
        return names.name(port)
                .filter(name -> names.named(port.deviceId(), name).size() > 1)
                .isPresent();
    }

    /** The labels of the tenants that give a port by its number. */
    Set<Label> labelsByNumber(ConnectPoint port) {
        PortBinder present = binder;
        PortConfig settings = effective.port(port);
        return present != null
                ? present.labelsByNumber(port)
                : settings.endpoints().keySet().stream()
                        .map(settings::label)
                        .collect(toImmutableSet());
    }

    SwitchNames switches() {
        return switches;
    }

    /**
     * The ports that an operator means. A number stands for itself, even if no such port exists.
     *
     * @throws InvalidConfigException if no switch has the name that is given
     */
    List<ConnectPoint> find(ConnectPoint given) {
        ConnectPoint selector = switches.resolve(given);
        return PortSelector.isSymbolic(selector)
                ? names.find(selector, switches)
                : List.of(selector);
    }

    /** The same, with the deleted ports that a trunk or a mismatch still names. */
    Set<ConnectPoint> findWithDeleted(ConnectPoint given) {
        return ImmutableSet.copyOf(
                Iterables.concat(
                        find(given), names.findDeleted(switches.resolve(given), switches)));
    }

    /**
     * The one port that an operator means.
     *
     * @throws InvalidConfigException for this field, if there are none or several
     */
    ConnectPoint one(String field, ConnectPoint given) {
        List<ConnectPoint> found = find(given);
        if (found.size() != 1) {
            throw new InvalidConfigException(
                    field,
                    TrillJson.text(given),
                    found.isEmpty()
                            ? "the campus has no such port"
                            : "this means " + found.size() + " ports; give one of them");
        }
        return found.get(0);
    }

    /** The names, ranges and patterns by which tenants had a port before they left it. */
    List<ConnectPoint> vacatedAs(ConnectPoint port) {
        PortBinding binding = bindings.get(port);
        return binding == null ? List.of() : binding.vacatedAs();
    }

    boolean isAmbiguous(ConnectPoint port) {
        return Optional.ofNullable(bindings.get(port)).flatMap(PortBinding::ambiguity).isPresent();
    }

    List<Problem> problems() {
        List<Problem> found = new ArrayList<>();
        bindings.forEach(
                (port, binding) ->
                        binding.ambiguity()
                                .filter(cause -> names.isListed(port))
                                .ifPresent(
                                        cause ->
                                                found.add(
                                                        ProblemCode.PORT_AMBIGUOUS.at(
                                                                TrillJson.text(port), cause))));
        return found;
    }
}
