package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.google.common.collect.ComparisonChain;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;

/** A port as the DRB election sees it. The greatest wins (RFC 7177 section 4.2.1). */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableCandidate.class)
public abstract class Candidate implements Comparable<Candidate> {
    public abstract int priority();

    public abstract MacAddress mac();

    public abstract int portId();

    /** The 48-bit system ID. */
    public abstract long system();

    /** Whether the other candidate is the same port, whatever its priority is now. */
    public boolean isSamePort(Candidate other) {
        return system() == other.system()
                && portId() == other.portId()
                && mac().equals(other.mac());
    }

    @Override
    public int compareTo(Candidate other) {
        return ComparisonChain.start()
                .compare(priority(), other.priority())
                .compare(mac().toLong(), other.mac().toLong())
                .compare(portId(), other.portId())
                .compare(system(), other.system())
                .result();
    }
}
