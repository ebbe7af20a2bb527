package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.route.Trunk;

/** Changes a scene at random, from small sets of values so that changes often meet. */
final class RandomEvents {
    static final List<Label> LABELS =
            List.of(
                    Label.vlan(1),
                    Label.vlan(2),
                    Label.fine(1, 0),
                    Label.fine(1, 7),
                    Label.fine(3, 3));
    static final List<MacAddress> GROUPS =
            List.of(
                    MacAddress.valueOf("01:00:5e:01:01:01"),
                    MacAddress.valueOf("33:33:00:00:01:02"));

    final Scene scene;
    private final Random random;
    private final int size;
    private final List<Trunk> cut = new ArrayList<>();

    RandomEvents(Random random) {
        this(random, 3 + random.nextInt(7));
    }

    RandomEvents(Random random, int size) {
        this.random = random;
        this.size = size;
        scene = random.nextBoolean() ? Scene.ring(size) : new Scene(size);
        int trunks = scene.trunks.isEmpty() ? size + random.nextInt(size) : random.nextInt(4);
        for (int i = 0; i < trunks; i++) {
            addTrunk();
        }
        for (int i = 0; i < 8 * size; i++) {
            changeLabels();
        }
    }

    void changeAnything() {
        pick(random.nextBoolean()
                        ? List.<Runnable>of(
                                this::changeLabels, this::changeTrunks, this::changeLags)
                        : List.<Runnable>of(
                                this::changeNode,
                                this::changeSettings,
                                this::addOrRemoveNode,
                                this::changeTrunks))
                .run();
    }

    void changeTrunks() {
        if (random.nextBoolean() && !scene.trunks.isEmpty()) {
            cut.add(scene.trunks.remove(random.nextInt(scene.trunks.size())));
        } else if (!cut.isEmpty() && random.nextInt(4) > 0) {
            scene.trunks.add(cut.remove(random.nextInt(cut.size())));
        } else {
            addTrunk();
        }
    }

    /** Changes that move routes and roots, but no name. */
    void changeRole() {
        scene.change(
                anyNode(),
                node ->
                        random.nextBoolean()
                                ? node.withDrained(!node.drained())
                                : node.withTreeRootPriority(random.nextInt(3) * 0x8000 / 2));
    }

    void changeLabels() {
        Label label = pick(LABELS);
        MacAddress mac = MacAddress.valueOf(0x020000000000L + random.nextInt(4));
        switch (random.nextInt(10)) {
            case 0:
                scene.detach(anyEndpoint());
                break;
            case 1:
                scene.removeStation(label, mac);
                break;
            case 2:
            case 3:
                scene.putStation(label, mac, endpointIn(label));
                break;
            case 4:
                scene.putGroup(
                        label,
                        pick(GROUPS),
                        ImmutableSet.copyOf(List.of(endpointIn(label), endpointIn(label))));
                break;
            case 5:
                scene.removeGroup(label, pick(GROUPS));
                break;
            case 6:
                scene.attach(anyEndpoint(), label, pick(List.of(Attachment.Gate.values())));
                break;
            default:
                scene.attach(anyEndpoint(), label, Attachment.Gate.OPEN);
        }
    }

    private void changeLags() {
        Label label = pick(LABELS);
        for (int i = 0; i < 3; i++) {
            scene.aggregate(
                    endpointIn(label),
                    ImmutableLagShare.of(
                            pick(List.of("a", "b")),
                            random.nextBoolean(),
                            random.nextBoolean(),
                            random.nextBoolean(),
                            Set.of(Nickname.of(100 + anyNode())),
                            random.nextBoolean()));
        }
    }

    private void changeNode() {
        int other = anyNode();
        switch (random.nextInt(3)) {
            case 0:
                scene.change(other, node -> node.withSingleTag(!node.singleTag()));
                break;
            case 1:
                int one = anyNode();
                Nickname swapped = scene.nodes.get(one).nickname();
                scene.change(one, node -> node.withNickname(scene.nodes.get(other).nickname()));
                scene.change(other, node -> node.withNickname(swapped));
                break;
            default:
                changeRole();
        }
    }

    private void changeSettings() {
        switch (random.nextInt(4)) {
            case 0:
                scene.config = scene.config.withProfile(pick(List.of(Profile.values())));
                break;
            case 1:
                scene.config = scene.config.withTrees(1 + random.nextInt(Tree.MAX));
                break;
            case 2:
                scene.config = scene.config.withSerialUnicast(random.nextInt(5));
                break;
            default:
                scene.config = scene.config.withSnooping(random.nextBoolean());
        }
    }

    private void addOrRemoveNode() {
        int id = 1 + random.nextInt(size);
        if (!scene.nodes.containsKey(id)) {
            scene.nodes.put(
                    id,
                    Scene.node(id)
                            .withNickname(Nickname.of(1000 + random.nextInt(6000) * 10 + id)));
            addTrunk();
        } else if (scene.nodes.size() > 3) {
            remove(id);
        }
    }

    /** Takes a switch out, with its trunks. Its endpoints and stations stay. */
    void remove(int id) {
        scene.nodes.remove(id);
        for (List<Trunk> trunks : List.of(scene.trunks, cut)) {
            trunks.removeIf(
                    t ->
                            t.ends().keySet().stream()
                                    .anyMatch(end -> Scene.id(end.deviceId()) == id));
        }
    }

    private void addTrunk() {
        List<Integer> ids = new ArrayList<>(scene.nodes.keySet());
        Collections.shuffle(ids, random);
        int ends = random.nextInt(5) > 0 ? 2 : Math.min(ids.size(), 3 + random.nextInt(2));
        scene.joinAt(
                random.nextInt(4) > 0 ? 1 : 1 + random.nextInt(3),
                Ints.toArray(ids.subList(0, ends)));
    }

    private Endpoint endpointIn(Label label) {
        List<Endpoint> attached =
                new ArrayList<>(
                        Maps.filterValues(scene.attachments, a -> a.label().equals(label))
                                .keySet());
        return attached.isEmpty() || random.nextInt(8) == 0 ? anyEndpoint() : pick(attached);
    }

    private Endpoint anyEndpoint() {
        return Scene.endpoint(1 + random.nextInt(size), 1 + random.nextInt(3));
    }

    private int anyNode() {
        return pick(new ArrayList<>(scene.nodes.keySet()));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
