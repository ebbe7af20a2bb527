package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.PuntBudget;

/** Why a frame goes to the controller. */
enum PuntClass {
    /** Hellos, probes and BPDUs. */
    CONTROL(0, PuntBudget.CONTROL, Punt.Reason.HANDLE),
    LEARNING(1, PuntBudget.LEARNING, Punt.Reason.LEARN),
    /** Native frames that the switch cannot encapsulate, and also IGMP and MLD. */
    SLOW_PATH(2, PuntBudget.SLOW_PATH, Punt.Reason.HANDLE),
    /** TRILL Data that no adapter translated. */
    TRILL_DATA(3, PuntBudget.SLOW_PATH, Punt.Reason.HANDLE),
    /** ONOS's broadcast link discovery. Its link provider reads these, and we ignore them. */
    DISCOVERY(4, PuntBudget.SLOW_PATH, null),
    /** Native frames of a port that has no entry yet, or whose gates are about to open. */
    EARLY(5, PuntBudget.SLOW_PATH, Punt.Reason.EARLY),
    /** Copies of the frames of unknown stations behind foreign RBridges. */
    REMOTE_LEARNING(6, PuntBudget.LEARNING, Punt.Reason.LEARN_REMOTE);

    /** The classes for which an endpoint has meters of its own. */
    static final ImmutableList<PuntClass> OF_ENDPOINTS =
            ImmutableList.of(CONTROL, LEARNING, SLOW_PATH);

    /** The classes that only a trunk has. */
    static final ImmutableList<PuntClass> OF_TRUNKS = ImmutableList.of(TRILL_DATA, REMOTE_LEARNING);

    /** ONOS puts the application in a cookie's top 16 bits. We use the next 16 for the class. */
    private static final int APPLICATION_SHIFT = 48;

    private static final int TAG_SHIFT = 19;

    /** The code is part of the switches' rules, so it must not change between releases. */
    private final int code;

    private final PuntBudget budget;
    private final Punt.@Nullable Reason reason;

    PuntClass(int code, PuntBudget budget, Punt.@Nullable Reason reason) {
        this.code = code;
        this.budget = budget;
        this.reason = reason;
    }

    static Optional<PuntClass> ofCookie(long cookie) {
        long bits = cookie & Metadata.PUNT_CLASS;
        return Stream.of(values()).filter(kind -> kind.metadata() == bits).findAny();
    }

    Optional<Punt.Reason> reason() {
        return Optional.ofNullable(reason);
    }

    /** The policer of one VLAN, or with no VLAN that of the rest of the port. */
    Policer policer(PortNumber port, int vlan) {
        PuntBudget own =
                vlan != VlanSet.NO_VLAN && this == CONTROL ? PuntBudget.ENDPOINT_CONTROL : budget;
        return ImmutablePolicer.of(
                ImmutableLimit.of(own.traffic, port, vlan).name(), own.framesPerSecond, own.burst);
    }

    long cookie(ApplicationId application, PortNumber port) {
        return cookie(application, metadata(), port.toLong());
    }

    /** The number, which is usually the port's, tells the rules of one class apart. */
    static long cookie(ApplicationId application, long metadata, long number) {
        return (long) application.id() << APPLICATION_SHIFT
                | metadata
                | Integer.toUnsignedLong((int) number);
    }

    /** The cookie of the rule for one first tag. An error names a refused rule by its cookie. */
    long cookie(ApplicationId application, PortNumber port, VlanId tag) {
        long number = tag.equals(VlanId.NONE) ? VlanId.MAX_VLAN + 1 : tag.toShort();
        return cookie(application, port) ^ (number + 1) << TAG_SHIFT;
    }

    long metadata() {
        return Metadata.puntClass(code);
    }

    /** Appends the instructions that send the frame to this class's rule in {@link Table#PUNT}. */
    TrafficTreatment.Builder punt(TrafficTreatment.Builder actions) {
        return actions.writeMetadata(metadata(), Metadata.ALL).transition(Table.PUNT.id());
    }
}
