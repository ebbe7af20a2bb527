package org.onosproject.trill.core.link.lag;

import com.google.common.collect.Iterables;
import java.util.Optional;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.ImmutableLacpdu;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lacpdu;

/** Turns a port's place in its aggregation into a record, and back. */
public final class LagCheckpoint {
    private final Aggregator aggregator;
    private final DirtyPorts dirtyPorts;

    LagCheckpoint(Aggregator aggregator, DirtyPorts dirtyPorts) {
        this.aggregator = aggregator;
        this.dirtyPorts = dirtyPorts;
    }

    public static Optional<LagRecord> record(Port port) {
        LagMember member = port.member();
        return member.lag()
                .map(
                        lag ->
                                ImmutableLagRecord.builder()
                                        .bond(lag.bond())
                                        .configured(lag.isConfigured())
                                        .key(lag.key())
                                        .aggregating(lag.isAggregating())
                                        .role(member.role())
                                        .formerRoles(member.formerRoles())
                                        .distributing(member.isDistributing())
                                        .hadSibling(member.hadSibling())
                                        .inSync(port.lacp().isInSync())
                                        .partner(port.lacp().partner().orElse(null))
                                        .partnerView(
                                                port.lacp()
                                                        .heard()
                                                        .map(Lacpdu::partner)
                                                        .orElse(null))
                                        .build());
    }

    public void restore(Port port, LagRecord record) {
        Lag lag = aggregator.lag(record.bond(), record.configured(), record.key(), port);
        lag.setAggregating(record.aggregating());
        port.member().join(lag, Iterables.getFirst(record.formerRoles(), record.role()));
        record.formerRoles().forEach(port.member()::setRole);
        port.member().setRole(record.role());
        port.member().setDistributing(record.distributing());
        if (record.hadSibling()) {
            port.member().noteSibling();
        }
        port.lacp().setInSync(record.inSync());
        LacpInfo partner = record.partner();
        LacpInfo view = record.partnerView();
        if (partner != null && view != null) {
            port.lacp().hear(ImmutableLacpdu.of(partner, view));
        }
        dirtyPorts.rewire(port);
    }
}
