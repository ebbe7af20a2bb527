package org.onosproject.trill.core.link.guard;

import java.util.List;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.RBridges;

/** The guards of the link layer. */
public final class Guards {
    private final ForeignControlGuard foreignControl;
    private final LoopGuard loops;
    private final StandaloneGuard standalone;
    private final LabelMismatches mismatches;
    private final EdgeGuard edges;
    private final SpanningTreeGuard spanningTrees;
    private final RuleLimitGuard ruleLimit;
    private final UnheardForwarderGuard unheardForwarders;

    public Guards(Context context, RBridges rbridges, DirtyPorts dirtyPorts) {
        foreignControl = new ForeignControlGuard(context, dirtyPorts);
        loops = new LoopGuard(context, dirtyPorts);
        standalone = new StandaloneGuard(context, dirtyPorts);
        mismatches = new LabelMismatches(context, rbridges, dirtyPorts);
        edges = new EdgeGuard(context);
        unheardForwarders = new UnheardForwarderGuard(context, dirtyPorts);
        ruleLimit = new RuleLimitGuard(context, rbridges, dirtyPorts);
        spanningTrees = new SpanningTreeGuard(context, rbridges, dirtyPorts);
    }

    public ForeignControlGuard foreignControl() {
        return foreignControl;
    }

    public LoopGuard loops() {
        return loops;
    }

    public StandaloneGuard standalone() {
        return standalone;
    }

    public SpanningTreeGuard spanningTrees() {
        return spanningTrees;
    }

    public UnheardForwarderGuard unheardForwarders() {
        return unheardForwarders;
    }

    public LabelMismatches mismatches() {
        return mismatches;
    }

    /** The rules by which the guards keep appointed VLANs shut, the gravest first. */
    public List<BlockingRule> rules() {
        return List.of(
                standalone, loops, foreignControl, unheardForwarders, spanningTrees, ruleLimit);
    }

    /** Applies the context's new configuration. */
    public void configure() {
        mismatches.configure();
    }

    /** Call it once in each probe interval. */
    public void tick() {
        mismatches.tick();
        spanningTrees.tick();
        ruleLimit.tick();
        unheardForwarders.tick();
    }

    public void update(Link link) {
        mismatches.update(link);
        foreignControl.update(link);
        link.ports().forEach(loops::update);
    }

    /** Call it after the link's election, which starts the timers of new ports. */
    public void elected(Link link) {
        edges.update(link);
    }

    /** Call it after the link's trunk and peers are decided. */
    public void admitted(Link link) {
        link.ports().forEach(unheardForwarders::update);
    }
}
