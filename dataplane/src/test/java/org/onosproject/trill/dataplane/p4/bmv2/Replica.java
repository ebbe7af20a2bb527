package org.onosproject.trill.dataplane.p4.bmv2;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;

/** One copy that a multicast group or a clone session makes. */
public final class Replica {
    public final int port;

    /** It counts the copies to one port from zero. */
    public final int instance;

    private Replica(int port, int instance) {
        this.port = port;
        this.instance = instance;
    }

    public static List<Replica> of(GroupDescription group) {
        Multiset<Integer> ports = HashMultiset.create();
        List<Replica> replicas = new ArrayList<>();
        for (GroupBucket bucket : group.buckets().buckets()) {
            Instruction output = Iterables.getOnlyElement(bucket.treatment().allInstructions());
            int port = Math.toIntExact(((OutputInstruction) output).port().toLong());
            replicas.add(new Replica(port, ports.add(port, 1)));
        }
        return replicas;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Replica
                && port == ((Replica) other).port
                && instance == ((Replica) other).instance;
    }

    @Override
    public int hashCode() {
        return Objects.hash(port, instance);
    }
}
