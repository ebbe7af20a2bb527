package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** A stored configuration that tests change as the application's store does. */
final class EditedConfig {
    /** An endpoint with no guards, of a tenant that asked for no label. */
    static final ImmutableEndpointConfig ALLOCATED =
            ImmutableEndpointConfig.builder().labelAllocated(true).build();

    StoredConfig stored = StoredConfig.empty();

    static JsonNode parse(String text) {
        return Documents.parse(ConfigReaderTest.json(text).getBytes(UTF_8), Documents.MAX_BYTES);
    }

    static Tenant tenant(String name, TenantEndpoint... endpoints) {
        return ImmutableTenant.builder().name(name).addEndpoints(endpoints).build();
    }

    void store(StoredConfig next) {
        commit(Catalog.of(stored).with(next));
    }

    void restore(StoredConfig backup) {
        commit(Catalog.of(stored).restore(backup));
    }

    private void commit(Catalog edited) {
        edited.check();
        if (edited.isChanged()) {
            stored = edited.commit().stored();
        }
    }

    void configure(String document) {
        store(ConfigDocument.replace(stored, parse(document), new ValidationErrors()));
    }

    void replaceAll(String document, Tenant... tenants) {
        store(
                Tenants.replaceAll(
                        stored, parse(document), List.of(tenants), new ValidationErrors()));
    }

    void reopen(ConnectPoint port) {
        store(new ConfigDocument(stored).reopen(port).result(new ValidationErrors()));
    }

    /** Adds or replaces a tenant that has no conflict, and gives its label. */
    Label put(Tenant request) {
        store(Tenants.put(stored, request));
        TenantRecord record = Tenants.record(stored, request.name()).orElseThrow();
        if (record.conflict() != null) {
            throw new AssertionError(record.conflict());
        }
        return record.inForce().label();
    }

    void withdraw(String name) {
        store(Tenants.remove(stored, name));
    }

    CampusConfig effective() {
        return ConfigReader.effective(stored);
    }
}
