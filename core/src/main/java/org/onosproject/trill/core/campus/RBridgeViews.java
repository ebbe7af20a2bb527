package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import java.util.List;
import org.onosproject.trill.api.view.ImmutableRBridgeView;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;

/** Describes RBridges. */
final class RBridgeViews {
    private final RBridges rbridges;
    private final Fencing fencing;
    private final ForwardingTests forwardingTests;

    RBridgeViews(RBridges rbridges, Fencing fencing, ForwardingTests forwardingTests) {
        this.rbridges = rbridges;
        this.fencing = fencing;
        this.forwardingTests = forwardingTests;
    }

    List<RBridgeView> rbridges() {
        return rbridges.all().stream()
                .sorted(comparing(RBridge::toString))
                .map(this::rbridge)
                .collect(toImmutableList());
    }

    RBridgeView.State state(RBridge rbridge) {
        if (rbridge.isSynchronized()) {
            return RBridgeView.State.UP;
        }
        if (rbridge.isConnected()) {
            return RBridgeView.State.SYNCING;
        }
        return fencing.isFenced(rbridge) ? RBridgeView.State.FENCED : RBridgeView.State.LOST;
    }

    private RBridgeView rbridge(RBridge rbridge) {
        return ImmutableRBridgeView.builder()
                .device(rbridge.device())
                .name(rbridge.config().name())
                .nickname(rbridge.nickname())
                .systemId(rbridge.systemId().toString())
                .state(state(rbridge))
                .drained(rbridge.config().drained())
                .singleTag(rbridge.config().singleTag())
                .treeRootPriority(rbridge.config().treeRootPriority())
                .trunks((int) rbridge.ports().stream().filter(Port::carriesTrill).count())
                .labels(LspOriginator.labelsOf(rbridge).size())
                .ethertypes(forwardingTests.carriedEthertypes(rbridge.device()))
                .build();
    }
}
