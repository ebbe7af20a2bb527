package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.packet.NodeId;

/**
 * Chooses each link's LAN ID, and whether a pseudonode stands for the link (RFC 7177 section 7).
 */
public final class LanIds {
    private static final int NUMBERS = 255;

    private LanIds() {}

    /** The LAN ID that a port gives its link as DRB, if no other link of its RBridge has that. */
    public static NodeId preferred(Port drb) {
        return numbered(drb, 0);
    }

    private static NodeId numbered(Port drb, int step) {
        return NodeId.of(
                drb.rbridge().systemId(), Math.floorMod(drb.portId() - 1 + step, NUMBERS) + 1);
    }

    /** Call it after the link's election. Returns true if the result has changed for any port. */
    public static boolean update(Link link) {
        link.setLanId(null, false);
        link.ownDrb().ifPresent(drb -> choose(link, drb));
        link.externalNeighbors().stream()
                .filter(
                        each ->
                                link.ownDrb().isEmpty()
                                        && link.drb().equals(Optional.of(each.candidate())))
                .filter(
                        each ->
                                link.ports().stream()
                                        .noneMatch(
                                                port ->
                                                        port.config().mode()
                                                                == PortConfig.Mode.P2P))
                .forEach(
                        drb -> {
                            NodeId id = NodeId.of(drb.circuitId());
                            link.setLanId(
                                    id,
                                    !drb.bypassesPseudonode()
                                            && id.isPseudonode()
                                            && id.system().equals(drb.systemId()));
                        });
        boolean changed = false;
        for (Port port : link.ports()) {
            changed |=
                    port.drbState()
                            .setLanId(
                                    link.lanId().orElseGet(() -> preferred(port)),
                                    link.pseudonode().isPresent());
        }
        return changed;
    }

    /** Once the DRB has had two adjacencies at a time, it keeps the pseudonode. */
    private static void choose(Link link, Port drb) {
        NodeId before = drb.drbState().lanId();
        boolean wasDrb = before != null && before.system().equals(drb.rbridge().systemId());
        if (wasDrb && drb.drbState().usesPseudonode()) {
            link.setLanId(before, true);
            return;
        }
        long foreign = link.externalNeighbors().stream().filter(ExternalNeighbor::twoWay).count();
        boolean several = foreign + link.byRBridge().size() > 2;
        if (foreign == 0 && !several) {
            link.setLanId(preferred(drb), false);
            return;
        }
        Set<NodeId> taken =
                drb.rbridge().ports().stream()
                        .map(Port::link)
                        .filter(
                                other ->
                                        other != link
                                                && (other.pseudonode().isPresent()
                                                        || !other.externalNeighbors().isEmpty()))
                        .flatMap(other -> other.lanId().stream())
                        .collect(toImmutableSet());
        Optional<NodeId> free =
                IntStream.range(0, NUMBERS)
                        .mapToObj(step -> numbered(drb, step))
                        .filter(id -> !taken.contains(id))
                        .findFirst();
        link.setLanId(free.orElseGet(() -> preferred(drb)), several && free.isPresent());
    }
}
