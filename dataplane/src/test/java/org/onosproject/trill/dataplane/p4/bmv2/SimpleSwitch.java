package org.onosproject.trill.dataplane.p4.bmv2;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;

/**
 * Takes frames through a program as BMv2's simple_switch does: parser, ingress, clones and
 * replication, egress and deparser. Its queues hold no frame, and its clock moves only when told.
 */
public final class SimpleSwitch {
    static final int DROP_PORT = 511;
    private static final int INGRESS_CLONE = 1;
    private static final int EGRESS_CLONE = 2;
    private static final int REPLICATION = 5;
    private static final int MOST_EGRESS_PASSES = 20_000;

    /** The time since the switch started. */
    public long micros;

    /** The frames that every queue claims to hold. */
    public int queueDepth;

    /** What the option --priority-queues gives. A frame for a queue beyond these is lost. */
    public int queues = 1;

    /** By the register's name and the index. */
    final Map<List<Object>, BigInteger> registers = new HashMap<>();

    /** The frames that each indirect counter has counted, in the same way. */
    final Multiset<List<Object>> counters = HashMultiset.create();

    private final Program program;
    private final PacketPool pool;
    private final Map<String, Field> standard = new HashMap<>();
    private final Map<MatchTable, Map<List<BigInteger>, TableEntry>> entries = new HashMap<>();
    private final Map<Integer, List<Replica>> multicastGroups = new HashMap<>();
    private final Map<Integer, List<Replica>> cloneSessions = new HashMap<>();
    private final Deque<PacketState> queued = new ArrayDeque<>();

    /** A frame that leaves the switch. */
    public static final class Output {
        public final int port;
        public final int queue;
        public final byte[] frame;

        Output(int port, int queue, byte[] frame) {
            this.port = port;
            this.queue = queue;
            this.frame = frame;
        }
    }

    public SimpleSwitch(Program program) {
        this.program = program;
        pool = new PacketPool(this, program.layout);
        program.layout
                .header("standard_metadata")
                .fields
                .forEach(field -> standard.put(field.name, field));
    }

    /** Inserts or modifies the rule's entry. */
    public TableEntry put(FlowRule rule) {
        TableEntry entry = new TableEntry(rule, program);
        Map<List<BigInteger>, TableEntry> table = entries(entry.table);
        Optional.ofNullable(table.put(entry.key, entry)).ifPresent(entry::inherit);
        checkState(table.size() <= entry.table.size, "%s is full", entry.table.name);
        return entry;
    }

    public void remove(TableEntry entry) {
        entries(entry.table).remove(entry.key);
    }

    /** Adds a multicast group or a clone session. */
    public void put(GroupDescription group) {
        List<Replica> replicas = Replica.of(group);
        List<Replica> old = groupsOf(group.type()).put(group.givenGroupId(), replicas);
        checkState(old == null || old.equals(replicas), "group %s changes", group.givenGroupId());
    }

    public int counted(String counter, int index) {
        return counters.count(List.of(counter, index));
    }

    public void removeGroups() {
        multicastGroups.clear();
        cloneSessions.clear();
    }

    public List<Output> receive(int port, byte[] frame) {
        ingress(port, frame);
        List<Output> outputs = new ArrayList<>();
        for (int passes = 0; !queued.isEmpty(); passes++) {
            checkState(passes < MOST_EGRESS_PASSES, "the clones of a frame never end");
            egress(queued.remove(), outputs);
        }
        return outputs;
    }

    Map<List<BigInteger>, TableEntry> entries(MatchTable table) {
        return entries.computeIfAbsent(table, empty -> new HashMap<>());
    }

    private Map<Integer, List<Replica>> groupsOf(GroupDescription.Type type) {
        switch (type) {
            case ALL:
                return multicastGroups;
            case CLONE:
                return cloneSessions;
            default:
                throw Json.unknown("type of group", type);
        }
    }

    private void ingress(int port, byte[] frame) {
        PacketState packet = pool.create(frame);
        set(packet, "ingress_port", port);
        set(packet, "packet_length", frame.length);
        set(packet, "ingress_global_timestamp", micros);
        set(packet, "parser_error", program.parser.parse(packet));
        program.ingress.apply(packet);
        if (packet.cloneSession.isPresent()) {
            // The clone is parsed anew, and then loses the metadata that the parser has set.
            PacketState clone = pool.create(frame);
            set(clone, "ingress_port", port);
            program.parser.parse(clone);
            sendClone(packet, clone, INGRESS_CLONE);
        }
        int group = get(packet, "mcast_grp");
        if (group != 0) {
            set(packet, "instance_type", REPLICATION);
            replicate(packet, multicastGroups.getOrDefault(group, List.of()));
        } else if (get(packet, "egress_spec") != DROP_PORT) {
            enqueue(packet, get(packet, "egress_spec"));
        }
        pool.release(packet);
    }

    private void egress(PacketState packet, List<Output> outputs) {
        int port = get(packet, "egress_port");
        int queue = get(packet, "priority");
        set(packet, "egress_global_timestamp", micros);
        set(packet, "deq_timedelta", 0);
        set(packet, "deq_qdepth", queueDepth);
        set(packet, "egress_spec", DROP_PORT + 1);
        set(packet, "packet_length", packet.length);
        program.egress.apply(packet);
        if (packet.cloneSession.isPresent()) {
            sendClone(packet, pool.copy(packet), EGRESS_CLONE);
        }
        if (get(packet, "egress_spec") != DROP_PORT) {
            outputs.add(new Output(port, queue, program.deparse(packet)));
            pool.release(packet);
        }
    }

    private void sendClone(PacketState original, PacketState clone, int type) {
        for (Header header : program.layout.headers) {
            if (header.metadata) {
                header.clear(clone);
            }
        }
        original.cloneFields.forEach(field -> field.set(clone, field.get(original)));
        set(clone, "instance_type", type);
        replicate(clone, cloneSessions.getOrDefault(original.cloneSession.getAsInt(), List.of()));
    }

    private void replicate(PacketState packet, List<Replica> replicas) {
        for (Replica replica : replicas) {
            PacketState copy = pool.copy(packet);
            set(copy, "egress_rid", replica.instance);
            enqueue(copy, replica.port);
        }
    }

    private void enqueue(PacketState packet, int port) {
        if (get(packet, "priority") < queues) {
            set(packet, "egress_port", port);
            set(packet, "enq_timestamp", micros);
            set(packet, "enq_qdepth", queueDepth);
            queued.add(packet);
        }
    }

    private int get(PacketState packet, String field) {
        return standard.get(field).asInt(packet);
    }

    private void set(PacketState packet, String field, long value) {
        standard.get(field).set(packet, value);
    }
}
