package org.onosproject.trill.core.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** What the LSPs of a random network say. It uses no class of the product. */
final class PlainNetwork {
    /** A metric that no path may use (RFC 7780 section 2.1). */
    static final int UNUSABLE = (1 << 24) - 1;

    /** Those with a dot are fine-grained. */
    static final List<String> LABELS = List.of("vlan:1", "vlan:2", "1.0", "1.7", "3.3");

    /** Who controls an RBridge. Only others have overload, or any number of nicknames but one. */
    enum Owner {
        FIRST,
        SECOND,
        OTHER
    }

    final boolean rfc;
    final List<RBridge> rbridges = new ArrayList<>();
    final List<Link> links = new ArrayList<>();
    private final Random random;
    private int lastNickname;
    private int lastLink;

    /**
     * Makes a network whose first two RBridges belong to the two campuses.
     *
     * @param bareLans whether a link with more than two RBridges may lack a pseudonode
     */
    PlainNetwork(Random random, boolean bareLans) {
        this.random = random;
        rfc = random.nextBoolean();
        int size = 4 + random.nextInt(8);
        int singleTags = random.nextInt(3) * 2;
        List<Integer> ids = new ArrayList<>();
        for (int id = 1; id <= size; id++) {
            ids.add(id);
        }
        Collections.shuffle(ids, random);
        List<RBridge> transit = new ArrayList<>();
        for (int id : ids) {
            Owner owner = Owner.values()[rbridges.size() < 2 ? rbridges.size() : random.nextInt(3)];
            RBridge added = add(id, owner, random.nextInt(10) < singleTags);
            if (!transit.isEmpty()) {
                join(List.of(added, pick(transit)), false);
            }
            if (!added.overloaded) {
                transit.add(added);
            }
        }
        for (int more = random.nextInt(2 * size); more > 0; more--) {
            addLink(bareLans);
        }
        for (RBridge overloaded : List.copyOf(rbridges)) {
            if (overloaded.overloaded && random.nextBoolean()) {
                join(List.of(overloaded, add(100 + overloaded.id, Owner.OTHER, false)), false);
            }
        }
    }

    static boolean isFine(String label) {
        return label.contains(".");
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    void connect(RBridge one, RBridge other) {
        join(List.of(one, other), false);
    }

    void chooseLabels(RBridge rbridge) {
        rbridge.labels.clear();
        for (String label : LABELS) {
            // VLAN 1 at a single-tag edge would conflict with (1.Y).
            boolean fits = !rbridge.singleTag || label.equals("vlan:2");
            if (fits && !rbridge.nicknames.isEmpty() && random.nextInt(5) < 2) {
                rbridge.labels.add(label);
            }
        }
    }

    void chooseTrees(RBridge rbridge) {
        rbridge.nicknames.replaceAll((nickname, old) -> pick(List.of(0, 0x8000, 0x8000, 0x9000)));
        rbridge.treesWanted = random.nextInt(6);
        rbridge.maxTrees = random.nextInt(12) > 0 ? 5 : random.nextInt(4);
        rbridge.treeRoots.clear();
        for (int listed = random.nextInt(6) - 2; listed > 0; listed--) {
            rbridge.treeRoots.add(1 + random.nextInt(14));
        }
    }

    private RBridge add(int id, Owner owner, boolean singleTag) {
        RBridge rbridge = new RBridge(id, owner);
        rbridge.singleTag = singleTag;
        rbridge.overloaded = owner == Owner.OTHER && random.nextInt(3) == 0;
        for (int n = owner == Owner.OTHER ? pick(List.of(0, 1, 1, 2, 3)) : 1; n > 0; n--) {
            rbridge.nicknames.put(++lastNickname, 0);
        }
        chooseTrees(rbridge);
        chooseLabels(rbridge);
        rbridges.add(rbridge);
        return rbridge;
    }

    private void addLink(boolean bareLans) {
        List<RBridge> ends = new ArrayList<>(rbridges);
        Collections.shuffle(ends, random);
        int kind = random.nextInt(8);
        if (kind == 0) {
            join(new ArrayList<>(pick(links).metrics.keySet()).subList(0, 2), false);
        } else if (kind < 4) {
            join(ends.subList(0, 2 + random.nextInt(3)), !bareLans || random.nextBoolean());
        } else {
            Link link = join(ends.subList(0, 2), false);
            if (kind == 4) {
                link.metrics.put(ends.get(0), UNUSABLE);
            }
        }
    }

    private Link join(List<RBridge> ends, boolean pseudonode) {
        int number = ++lastLink;
        Link link =
                new Link(
                        number,
                        pseudonode ? (long) pick(ends).id << 8 | number : 0,
                        random.nextLong());
        boolean mixed = rfc && ends.stream().anyMatch(end -> end.singleTag);
        for (RBridge end : ends) {
            // Step A2 of RFC 7172 section 5.1.
            int added = mixed && !end.singleTag ? 1 << 23 : 0;
            link.metrics.put(end, added + pick(List.of(1, 1, 1, 2, 2, 3)));
        }
        links.add(link);
        return link;
    }

    /** One RBridge. */
    static final class RBridge {
        final int id;
        final Owner owner;

        /** Each nickname, with its priority to be a root. */
        final Map<Integer, Integer> nicknames = new LinkedHashMap<>();

        final List<Integer> treeRoots = new ArrayList<>();
        final Set<String> labels = new TreeSet<>();
        int treesWanted;
        int maxTrees;
        boolean overloaded;
        boolean singleTag;

        RBridge(int id, Owner owner) {
            this.id = id;
            this.owner = owner;
        }

        @Override
        public String toString() {
            return "RB" + id;
        }
    }

    /** One link. Its number is also that of each of its ports. */
    static final class Link {
        final int number;
        final long pseudonode;
        final long preference;

        /** What each RBridge announces for its port. */
        final Map<RBridge, Integer> metrics = new LinkedHashMap<>();

        Link(int number, long pseudonode, long preference) {
            this.number = number;
            this.pseudonode = pseudonode;
            this.preference = preference;
        }
    }
}
