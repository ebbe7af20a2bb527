package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.core.link.liveness.Renaming;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Port;

/**
 * Keeps the ports of a switch that has a new device ID shut, while the configuration gives them by
 * a name, a range or a pattern under its former ID. {@link Renaming} does that for numbers.
 */
final class FormerSelectors implements BlockingRule {
    private final PortNames names;

    FormerSelectors(PortNames names) {
        this.names = names;
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        return port.rbridge().formerNames().values().stream()
                .filter(former -> PortSelector.isSymbolic(former.port()))
                .filter(
                        former ->
                                PortSelector.of(former.port())
                                        .matches(port.number(), names.lastName(port.id())))
                .limit(1)
                .map(Renaming::stillCalled)
                .collect(toImmutableList());
    }
}
