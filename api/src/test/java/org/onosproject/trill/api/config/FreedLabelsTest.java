package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.api.config.EditedConfig.tenant;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;

class FreedLabelsTest {
    private final EditedConfig config = new EditedConfig();

    private Map<String, Label> labels() {
        Map<String, Label> labels = new HashMap<>();
        Tenants.records(config.stored).values().stream()
                .filter(record -> record.inForce() != null)
                .forEach(record -> labels.put(record.inForce().name(), record.inForce().label()));
        return labels;
    }

    private Set<Label> used() {
        Set<Label> used = new HashSet<>(labels().values());
        used.addAll(config.effective().portDefaults().labels().values());
        return used;
    }

    /** A label that the allocator is about to reach. */
    private Label ahead(Random random) {
        return Label.fine(4094, (int) config.stored.version() + random.nextInt(8));
    }

    private Tenant request(Random random, String name) {
        return ImmutableTenant.copyOf(tenant(name))
                .withLabel(random.nextInt(4) == 0 ? ahead(random) : null);
    }

    /** Returns the requests that it made. */
    private List<Tenant> change(Random random, List<StoredConfig> backups) {
        String name = "t" + random.nextInt(6);
        List<Tenant> requests = new ArrayList<>();
        int kind = random.nextInt(7);
        if (kind < 3) {
            requests.add(request(random, name));
            StoredConfig first =
                    kind == 0
                            ? Tenants.remove(config.stored, "t" + random.nextInt(6))
                            : config.stored;
            config.store(Tenants.put(first, requests.get(0)));
        } else if (kind == 3) {
            config.withdraw(name);
        } else if (kind == 4) {
            config.restore(backups.get(random.nextInt(backups.size())));
        } else {
            IntStream.range(0, 6)
                    .filter(number -> random.nextBoolean())
                    .forEach(number -> requests.add(request(random, "t" + number)));
            String document = "{'portDefaults': {'labels': {'5': '" + ahead(random) + "'}}}";
            try {
                if (kind == 5) {
                    config.store(Tenants.replaceAll(config.stored, requests));
                } else {
                    config.replaceAll(document, requests.toArray(Tenant[]::new));
                }
            } catch (InvalidConfigException e) {
                assertThat(e).hasMessageContaining("uses this label");
            }
        }
        return requests;
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void noSequenceOfChangesAllocatesALabelThatWasInUse(long seed) {
        Random random = new Random(seed);
        List<StoredConfig> backups = new ArrayList<>();
        Set<Label> everUsed = new HashSet<>();
        int allocations = 0;
        for (int step = 0; step < 200; step++) {
            backups.add(config.stored);
            Map<String, Label> before = labels();
            for (Tenant request : change(random, backups)) {
                Label label = labels().get(request.name());
                if (request.label() == null
                        && label != null
                        && !label.equals(before.get(request.name()))) {
                    assertThat(everUsed).as("step %s", step).doesNotContain(label);
                    allocations++;
                }
            }
            everUsed.addAll(used());
        }
        assertThat(allocations).isGreaterThan(50);
    }

    @Test
    void aBackupCarriesTheFreedLabels() {
        config.put(ImmutableTenant.copyOf(tenant("red")).withLabel(Label.fine(4094, 2)));
        config.withdraw("red");
        EditedConfig fresh = new EditedConfig();
        fresh.restore(config.stored);
        assertThat(fresh.put(tenant("blue"))).isEqualTo(Label.fine(4094, 3));
    }

    @Test
    void allLabelsOfOneChangeAreWithheldHoweverMany() {
        config.configure("{'ports': {'of:1/1': {'labels': {'1-4000': '4094.0'}}}}");
        config.configure("{}");
        config.put(ImmutableTenant.copyOf(tenant("red")).withLabel(Label.fine(7, 7)));
        config.withdraw("red");
        assertThat(config.put(tenant("blue"))).isEqualTo(Label.fine(4094, 4000));
    }

    @Test
    void theOldestLabelsAreForgotten() {
        List<String> known = new ArrayList<>();
        IntStream.range(0, FreedLabels.REMEMBERED).forEach(low -> known.add("7." + low));
        config.stored = ImmutableStoredConfig.builder().freedLabels(known).build();
        Label label = config.put(tenant("red"));
        config.withdraw("red");

        known.remove(known.size() - 1);
        known.add(0, label.toString());
        assertThat(config.stored.freedLabels()).isEqualTo(known);
    }
}
