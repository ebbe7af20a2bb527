package org.onosproject.trill.app.agent.p4;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.trill.dataplane.reconcile.GroupTable;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.MulticastGroupEntry;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;
import p4.v1.P4RuntimeOuterClass.Replica;
import p4.v1.P4RuntimeOuterClass.Update;

/** One switch's multicast groups and clone sessions. One call at a time may use it. */
final class ReplicationEntries implements GroupTable {
    private final P4RuntimeSwitch device;
    private final ApplicationId application;
    private final Executor calls;
    private volatile Map<GroupKey, Group> held = new ConcurrentHashMap<>();

    /**
     * @param calls runs a task at once unless the session has ended, and ends it if the task throws
     */
    ReplicationEntries(P4RuntimeSwitch device, ApplicationId application, Executor calls) {
        this.device = device;
        this.application = application;
        this.calls = calls;
    }

    @Override
    public boolean isReadFromSwitch() {
        return true;
    }

    @Override
    public void refresh() {
        calls.execute(this::read);
    }

    /** It blocks, and throws if the switch does not answer. */
    void read() {
        Map<GroupKey, Group> found = new ConcurrentHashMap<>();
        List<Entity> wildcards =
                List.of(
                        entity(GroupDescription.Type.ALL, 0, List.of()),
                        entity(GroupDescription.Type.CLONE, 0, List.of()));
        for (Entity entity : device.read(wildcards)) {
            Group group = decode(entity.getPacketReplicationEngineEntry());
            found.put(key(group), group);
        }
        held = found;
    }

    /** As of the last read, and the writes since. */
    @Override
    public List<Group> all() {
        return List.copyOf(held.values());
    }

    @Override
    public Optional<Group> get(GroupKey key) {
        return Optional.ofNullable(held.get(key));
    }

    @Override
    public boolean put(GroupDescription group) {
        GroupKey key = key(group);
        Group present = held.get(key);
        List<Replica> replicas = replicas(ports(group));
        boolean hasReplicas = present != null && !present.buckets().buckets().isEmpty();
        boolean taken =
                hasReplicas
                        ? write(Update.Type.MODIFY, group, replicas)
                        : erase(group) && write(Update.Type.INSERT, group, replicas);
        if (taken) {
            held.put(key, added(group));
        }
        return taken;
    }

    /**
     * When BMv2 loads a program, it stops reporting its groups but keeps their replicas. A new
     * group of the same number would send each copy twice. Only a deletion removes those replicas,
     * and only a group that has been inserted can be deleted. If a master stops between the two,
     * the next finds a group with no replicas, and does both again.
     */
    private boolean erase(GroupDescription group) {
        return write(Update.Type.INSERT, group, List.of())
                && write(Update.Type.DELETE, group, List.of());
    }

    @Override
    public void remove(GroupKey key) {
        Group group = held.remove(key);
        if (group != null) {
            // If the switch keeps it, the next read finds it again.
            write(Update.Type.DELETE, group, List.of());
        }
    }

    private boolean write(Update.Type type, GroupDescription group, List<Replica> replicas) {
        Entity entity = entity(group.type(), group.givenGroupId(), replicas);
        Update update = Update.newBuilder().setType(type).setEntity(entity).build();
        AtomicBoolean taken = new AtomicBoolean();
        calls.execute(() -> taken.set(device.write(Map.of(name(group), update)).isEmpty()));
        return taken.get();
    }

    /** The switch knows a group only by its kind and number. */
    @Override
    public GroupKey key(GroupDescription group) {
        return new DefaultGroupKey(name(group).getBytes(UTF_8));
    }

    /** The switch keeps no order among the replicas. */
    @Override
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    public boolean isSame(GroupDescription one, GroupDescription other) {
        return one == other || ports(one).equals(ports(other));
    }

    private static String name(GroupDescription group) {
        return (group.type() == GroupDescription.Type.CLONE ? "clone session " : "multicast group ")
                + group.givenGroupId();
    }

    private static Multiset<Integer> ports(GroupDescription group) {
        Multiset<Integer> ports = TreeMultiset.create();
        for (GroupBucket bucket : group.buckets().buckets()) {
            Instruction output = Iterables.getOnlyElement(bucket.treatment().allInstructions());
            ports.add((int) ((OutputInstruction) output).port().toLong());
        }
        return ports;
    }

    /** The copies to one port are instances 0, 1, 2 and so on. */
    private static List<Replica> replicas(Multiset<Integer> ports) {
        List<Replica> replicas = new ArrayList<>();
        ports.forEachEntry(
                (port, copies) -> {
                    for (int instance = 0; instance < copies; instance++) {
                        replicas.add(
                                Replica.newBuilder()
                                        .setEgressPort(port)
                                        .setInstance(instance)
                                        .build());
                    }
                });
        return replicas;
    }

    private static Entity entity(GroupDescription.Type type, int id, List<Replica> replicas) {
        PacketReplicationEngineEntry.Builder entry = PacketReplicationEngineEntry.newBuilder();
        if (type == GroupDescription.Type.CLONE) {
            entry.setCloneSessionEntry(
                    CloneSessionEntry.newBuilder().setSessionId(id).addAllReplicas(replicas));
        } else {
            entry.setMulticastGroupEntry(
                    MulticastGroupEntry.newBuilder()
                            .setMulticastGroupId(id)
                            .addAllReplicas(replicas));
        }
        return Entity.newBuilder().setPacketReplicationEngineEntry(entry).build();
    }

    /**
     * An entry that we would not have written in this form gets no buckets, and so is rewritten.
     */
    private Group decode(PacketReplicationEngineEntry entry) {
        boolean clones = entry.hasCloneSessionEntry();
        CloneSessionEntry session = entry.getCloneSessionEntry();
        MulticastGroupEntry group = entry.getMulticastGroupEntry();
        List<Replica> replicas = clones ? session.getReplicasList() : group.getReplicasList();
        Multiset<Integer> ports =
                TreeMultiset.create(Lists.transform(replicas, Replica::getEgressPort));
        boolean regular =
                session.getPacketLengthBytes() == 0
                        && Set.copyOf(replicas).equals(Set.copyOf(replicas(ports)));
        List<GroupBucket> buckets = new ArrayList<>();
        for (int port : regular ? ports : List.<Integer>of()) {
            TrafficTreatment output =
                    DefaultTrafficTreatment.builder()
                            .setOutput(PortNumber.portNumber(port))
                            .build();
            buckets.add(
                    clones
                            ? DefaultGroupBucket.createCloneGroupBucket(output)
                            : DefaultGroupBucket.createAllGroupBucket(output));
        }
        return added(
                new DefaultGroupDescription(
                        device.device(),
                        clones ? GroupDescription.Type.CLONE : GroupDescription.Type.ALL,
                        new GroupBuckets(buckets),
                        null,
                        clones ? session.getSessionId() : group.getMulticastGroupId(),
                        application));
    }

    private static Group added(GroupDescription description) {
        DefaultGroup group = new DefaultGroup(new GroupId(description.givenGroupId()), description);
        group.setState(Group.GroupState.ADDED);
        return group;
    }
}
