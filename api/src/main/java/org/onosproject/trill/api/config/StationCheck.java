package org.onosproject.trill.api.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;

/**
 * Checks the static stations of a new document: each is in a VLAN that the document or a tenant
 * enables, and no address is twice in one label. A station that a change of the tenants has put in
 * the wrong is left alone, so that it does not make every later edit fail.
 */
final class StationCheck {
    private final DecodedDocument former;
    private final Set<StaticStation> formerStations;
    private final PortIndex<PortClaims> formerClaims;
    private final PortIndex<PortClaims> claims;
    private final PortIndex<VacatedMark> vacated;

    /**
     * Prepares the check.
     *
     * @param former the tenants under the document that the new one replaces
     * @param claims the endpoints that will be in force with the new document
     */
    StationCheck(TenantTable former, PortIndex<VacatedMark> vacated, PortIndex<PortClaims> claims) {
        this.former = former.document;
        this.formerStations = new HashSet<>(former.document.config.stations());
        this.formerClaims = former.claims;
        this.claims = claims;
        this.vacated = vacated;
    }

    private static Optional<String> owner(Stream<PortIndex.Item<PortClaims>> ports, int vlan) {
        return ports.flatMap(port -> port.value.of(vlan).stream())
                .map(claim -> claim.tenant)
                .findFirst();
    }

    /** Records an error at each bad station. The fields are those of the document's stations. */
    void run(CampusConfig document, List<Field> fields) {

        PortEntries entries = new PortEntries(document);
        List<StaticStation> stations = document.stations();
        Map<List<Object>, List<Integer>> seen = new HashMap<>();
        Set<StaticStation> listed = new HashSet<>();
        for (int i = 0; i < stations.size(); i++) {
            StaticStation station = stations.get(i);
            Endpoint at = station.endpoint();
            String tenant = owner(claims.covering(at.port()), at.vlan()).orElse(null);
            boolean repeated = !listed.add(station);
            if (tenant == null && formerStations.contains(station) && formerLabel(at).isEmpty()) {
                continue;
            }
            PortConfig port = entries.covering(at.port()).settings;
            if (tenant == null && !port.vlans().contains(at.vlan()) && !mayBeEnabled(at, entries)) {
                fields.get(i)
                        .get("vlan")
                        .refuse(
                                "this VLAN is not enabled on "
                                        + TrillJson.text(at.port())
                                        + "; add it to the port's \"vlans\"");
            }
            Object label = tenant != null ? Claim.describe(tenant) : port.label(at.vlan());
            List<Integer> same =
                    seen.computeIfAbsent(List.of(label, station.mac()), key -> new ArrayList<>());
            Field field = fields.get(i);
            same.stream()
                    .filter(other -> repeated || !tolerated(stations.get(other), station))
                    .findFirst()
                    .ifPresent(other -> refuseDuplicate(field, fields.get(other), label));
            same.add(i);
        }
    }

    /** Only the switch can tell whether a name and a number mean the same port. */
    private boolean mayBeEnabled(Endpoint at, PortEntries entries) {
        return entries.possiblyApplying(at.port())
                        .anyMatch(entry -> entry.settings.vlans().contains(at.vlan()))
                || owner(claims.possiblyOverlapping(at.port()), at.vlan()).isPresent();
    }

    private static void refuseDuplicate(Field field, Field first, Object label) {
        field.get("mac")
                .refuse(
                        "duplicate station: "
                                + first.path()
                                + " has this address in "
                                + label
                                + " too");
    }

    /** Whether two stations are in one label for another reason than the new document. */
    private boolean tolerated(StaticStation one, StaticStation other) {
        return formerStations.contains(one)
                && formerStations.contains(other)
                && (owner(claims.covering(one.endpoint().port()), one.endpoint().vlan()).isPresent()
                        || formerLabel(one.endpoint()).equals(formerLabel(other.endpoint())));
    }

    /** The label that the former document gave an endpoint. Empty if it was not the document's. */
    private Optional<Label> formerLabel(Endpoint at) {
        PortConfig port = former.ports.covering(at.port()).settings;
        return port.vlans().contains(at.vlan())
                        && owner(formerClaims.covering(at.port()), at.vlan()).isEmpty()
                        && !vacated.get(at.port())
                                .orElse(VacatedMark.ended())
                                .vlans()
                                .contains(at.vlan())
                ? Optional.of(port.label(at.vlan()))
                : Optional.empty();
    }
}
