package org.onosproject.trill.core.campus;

import java.util.Set;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;

/**
 * Works out the consequences of events: it evaluates the changed links, and passes the results to
 * the planner and the store.
 */
final class Evaluator {
    private final RBridges rbridges;
    private final Links links;
    private final KnownTrunks knownTrunks;
    private final PortInventory inventory;
    private final LabelMoveGuard labelMoveGuard;
    private final LinkState linkState;
    private final LspOriginator originator;
    private final SingleTagConflicts conflicts;
    private final PlannerInput plannerInput;
    private final HostTracker hosts;
    private final StateSerializer serializer;

    Evaluator(
            RBridges rbridges,
            Links links,
            KnownTrunks knownTrunks,
            PortInventory inventory,
            LabelMoveGuard labelMoveGuard,
            LinkState linkState,
            LspOriginator originator,
            SingleTagConflicts conflicts,
            PlannerInput plannerInput,
            HostTracker hosts,
            StateSerializer serializer) {
        this.rbridges = rbridges;
        this.links = links;
        this.knownTrunks = knownTrunks;
        this.inventory = inventory;
        this.labelMoveGuard = labelMoveGuard;
        this.linkState = linkState;
        this.originator = originator;
        this.conflicts = conflicts;
        this.plannerInput = plannerInput;
        this.hosts = hosts;
        this.serializer = serializer;
    }

    /**
     * Evaluates until nothing changes. A link's result can block a label, and a label's state can
     * block a port, so this may take several rounds.
     */
    void reevaluate() {
        if (labelMoveGuard.update()) {
            markLabelledPorts();
        }
        if (links.hasDirtyPorts()) {
            updateConflicts();
        }
        do {
            publish(links.evaluate());
        } while (links.hasDirtyPorts());
    }

    /** Sends the IS-IS PDUs that are due. */
    void floodLinkState() {
        linkState.speaker().tick(originator, links.controlFrames()::sendIsIs);
    }

    /** Applies the LSPs that have arrived since the last sweep. */
    void sweepLinkState() {
        if (linkState.sweep(links, hosts) || conflicts.isDraining()) {
            updateConflicts();
        }
    }

    private void updateConflicts() {
        if (conflicts.update()) {
            markLabelledPorts();
        }
    }

    /** Marks the ports whose gates may open or shut when a label is blocked or released. */
    private void markLabelledPorts() {
        rbridges.ports()
                .filter(
                        port ->
                                !port.config().labels().isEmpty()
                                        || port.rbridge().config().singleTag()
                                        || !port.gates().open().equals(port.gates().appointed()))
                .forEach(links::markDirty);
    }

    private void publish(Set<Port> touched) {
        boolean foreignChange = linkState.takeTopologyChange();
        if (links.takeTopologyChange() || foreignChange) {
            plannerInput.updateTopology();
            knownTrunks.update();
            inventory.prune();
            serializer.rbridges(rbridges.all());
            serializer.trunks(knownTrunks.all());
        }
        for (Port port : touched) {
            plannerInput.updatePort(port, hosts);
            serializer.port(port.id(), rbridges.port(port.id()));
            inventory.served().update(port);
            linkState.speaker().update(port);
            originator.forget(port.rbridge());
        }
        inventory.served().drainTo(serializer::served);
        links.takeMacFlushes().forEach(hosts::flushMacs);
        if (links.mismatches().takeChange()) {
            serializer.mismatches(links.mismatches().all());
        }
        if (!touched.isEmpty()) {
            hosts.placeStaticStations();
            updateConflicts();
        }
    }
}
