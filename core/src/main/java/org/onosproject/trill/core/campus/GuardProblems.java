package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.guard.LabelMismatches;
import org.onosproject.trill.core.link.guard.Mismatch;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.JoinedVlans;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;

/** Reports what the guards of the link layer have found. */
final class GuardProblems {
    private static final int NAMED_PORTS = 4;

    private final Context context;
    private final RBridges rbridges;
    private final LabelMismatches mismatches;

    GuardProblems(Context context, RBridges rbridges, LabelMismatches mismatches) {
        this.context = context;
        this.rbridges = rbridges;
        this.mismatches = mismatches;
    }

    /** The problems that keep gates shut. */
    List<Problem> find() {
        List<Problem> found = new ArrayList<>();
        rbridges.all().stream()
                .filter(RBridge::isStandalone)
                .forEach(
                        rbridge ->
                                found.add(
                                        ProblemCode.SWITCH_STANDALONE.at(
                                                rbridge,
                                                "the switch has lost the controller and bridges all its ports, which joins their tenants. Its neighbours have shut their trunks and LANs to it")));
        rbridges.ports()
                .filter(Port::isUp)
                .forEach(
                        port -> {
                            checkLoop(port, found);
                            checkMismatch(port, found);
                            checkEdge(port, found);
                            checkRenumbering(port, found);
                        });
        return found;
    }

    /** One problem for each VLAN in which a guarded port has lately had a foreign control frame. */
    List<Problem> foreignFrames() {
        List<Problem> found = new ArrayList<>();
        rbridges.ports().filter(Port::isUp).forEach(port -> checkForeignFrames(port, found));
        return found;
    }

    private void checkForeignFrames(Port port, List<Problem> found) {
        for (Map.Entry<Integer, String> frame : port.guard().foreignFrames().entrySet()) {
            int vlan = frame.getKey();
            String effect =
                    port.guard().foreign().vlans().contains(vlan)
                            ? ", and VLAN " + vlan + " is inhibited there"
                            : ", which had no effect";
            found.add(
                    ProblemCode.FOREIGN_CONTROL.at(
                            context.subject(port.id(), vlan),
                            "a station on a tenant's port has sent " + frame.getValue() + effect));
        }
    }

    private void checkLoop(Port port, List<Problem> found) {
        VlanSet looped = port.guard().looped().vlans().intersect(port.config().vlans());
        for (int vlan : scopes(port, looped)) {
            found.add(
                    ProblemCode.LOOP_DETECTED.at(
                            context.subject(port.id(), vlan),
                            (port.member().ports().size() > 1
                                            ? "the frames of the port's aggregation come back to it, as they do if the far end is no bond"
                                            : "the port's own frames come back to it")
                                    + ", so it is shut for VLAN "
                                    + (vlan == VlanSet.NO_VLAN ? looped : vlan)
                                    + " until they stop"));
        }
    }

    private static void checkRenumbering(Port port, List<Problem> found) {
        VlanSet shut = port.link().segments().inDoubt(port);
        if (!shut.isEmpty()) {
            found.add(
                    ProblemCode.RENUMBERING_LIMIT.at(
                            port,
                            "the LAN renumbers "
                                    + JoinedVlans.LIMIT
                                    + " or more VLANs between this port and another, so the port is shut for "
                                    + shut.size()
                                    + " further VLANs, which could loop"));
        }
    }

    /** With portDefaults, the ports that become trunks are not meant to be edge ports. */
    private void checkEdge(Port port, List<Problem> found) {
        if (port.facesStations() || context.config().ports().containsKey(port.id())) {
            for (int vlan :
                    scopes(port, port.guard().edgeConflict().intersect(port.config().vlans()))) {
                List<Port> others =
                        port.link().ports().stream()
                                .filter(other -> !port.member().isWith(other))
                                .collect(toImmutableList());
                found.add(
                        ProblemCode.EDGE_CONFLICT.at(
                                context.subject(port.id(), vlan),
                                "the edge port shares its link with "
                                        + (others.isEmpty()
                                                ? "a foreign RBridge"
                                                : Phrases.some(others, NAMED_PORTS, ", "))
                                        + ", so it follows the drafts' timers"));
            }
        }
    }

    /** No VLAN, for the whole port, if these are all its VLANs. */
    private static Iterable<Integer> scopes(Port port, VlanSet vlans) {
        return !vlans.isEmpty() && vlans.equals(port.config().vlans())
                ? List.of(VlanSet.NO_VLAN)
                : vlans;
    }

    private void checkMismatch(Port port, List<Problem> found) {
        VlanSet shut = port.guard().mismatched();
        if (!shut.isEmpty() && port.facesStations()) {
            Mismatch first =
                    mismatches.at(port.id()).stream()
                            .filter(
                                    each ->
                                            each.vlan() == VlanSet.NO_VLAN
                                                    || shut.contains(each.vlan()))
                            .findFirst()
                            .orElse(null);
            if (first != null) {
                found.add(
                        ProblemCode.LABEL_MISMATCH.at(
                                port,
                                describe(port, first) + ", so the port is shut for VLAN " + shut));
            }
        }
    }

    private String describe(Port port, Mismatch mismatch) {
        String owner = TrillJson.text(mismatch.owner());
        PortConfig config = context.config().port(mismatch.owner());
        if (mismatch.vlan() == VlanSet.NO_VLAN) {
            return "the port is on the LAN of the tenant's port "
                    + owner
                    + ", and no tenant lists it";
        }
        return "the port maps VLAN "
                + mismatch.vlan()
                + " to "
                + port.config().label(mismatch.vlan())
                + ", but "
                + (config.vlans().contains(mismatch.ownerVlan())
                        ? owner + " has the same LAN in " + config.label(mismatch.ownerVlan())
                        : "a tenant has left the same LAN at " + owner);
    }
}
