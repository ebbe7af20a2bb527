package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;

/** Why a frame goes to the controller. Each class has its own rule on each port. */
enum PuntClass {
    /** Hellos, probes and BPDUs. The burst has room for a neighbour's Hellos on all VLANs. */
    CONTROL(0, "control", 2000, 5000, Punt.Reason.HANDLE),
    LEARNING(1, "learning", 1000, 2000, Punt.Reason.LEARN),
    /** Native frames that the switch cannot encapsulate, and also IGMP and MLD. */
    SLOW_PATH(2, "slow", 500, 1000, Punt.Reason.HANDLE),
    /** TRILL Data that no adapter translated. */
    TRILL_DATA(3, SLOW_PATH, Punt.Reason.HANDLE),
    /** ONOS's broadcast link discovery. Its link provider reads these, and we ignore them. */
    DISCOVERY(4, SLOW_PATH, null);

    /** ONOS puts the application in a cookie's top 16 bits. We use the next 16 for the class. */
    private static final int APPLICATION_SHIFT = 48;

    /** The code is part of the switches' rules, so it must not change between releases. */
    private final int code;

    private final String meter;
    private final int framesPerSecond;
    private final int burst;
    private final Punt.@Nullable Reason reason;

    PuntClass(
            int code, String meter, int framesPerSecond, int burst, Punt.@Nullable Reason reason) {
        this.code = code;
        this.meter = meter;
        this.framesPerSecond = framesPerSecond;
        this.burst = burst;
        this.reason = reason;
    }

    PuntClass(int code, PuntClass sharesMeter, Punt.@Nullable Reason reason) {
        this(code, sharesMeter.meter, sharesMeter.framesPerSecond, sharesMeter.burst, reason);
    }

    static Optional<PuntClass> ofCookie(long cookie) {
        long bits = cookie & Metadata.PUNT_CLASS;
        return Stream.of(values()).filter(kind -> kind.metadata() == bits).findAny();
    }

    Optional<Punt.Reason> reason() {
        return Optional.ofNullable(reason);
    }

    Policer policer(PortNumber port) {
        return ImmutablePolicer.of(meter + "/" + port.toLong(), framesPerSecond, burst);
    }

    long cookie(ApplicationId application, PortNumber port) {
        return (long) application.id() << APPLICATION_SHIFT
                | metadata()
                | Integer.toUnsignedLong((int) port.toLong());
    }

    long metadata() {
        return Metadata.puntClass(code);
    }

    /** Appends the instructions that send the frame to this class's rule in {@link Table#PUNT}. */
    TrafficTreatment.Builder punt(TrafficTreatment.Builder actions) {
        return actions.writeMetadata(metadata(), Metadata.ALL).transition(Table.PUNT.id());
    }
}
