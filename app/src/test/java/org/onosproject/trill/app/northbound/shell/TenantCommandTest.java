package org.onosproject.trill.app.northbound.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantReader;

class TenantCommandTest {
    @Test
    void aReplacedTenantKeepsItsMetadataAndThatOfThePortsThatStay() {
        Catalog present =
                Catalog.empty()
                        .put(
                                tenant(
                                        "{'metadata': {'project': 'p'}, 'arpSuppression': true, 'endpoints': ["
                                                + "{'port': 'of:1/1', 'vlan': 5, 'metadata': {'vm': 'a'}},"
                                                + "{'port': 'of:1/2', 'vlan': 5, 'metadata': {'vm': 'b'}}]}"));
        Tenant typed =
                tenant(
                        "{'endpoints': [{'port': 'of:1/1', 'vlan': 6}, {'port': 'of:1/3', 'vlan': 6}]}");

        assertThat(TenantCommand.withMetadataOf(present, typed))
                .isEqualTo(
                        tenant(
                                "{'metadata': {'project': 'p'}, 'arpSuppression': true, 'endpoints': ["
                                        + "{'port': 'of:1/1', 'vlan': 6, 'metadata': {'vm': 'a'}},"
                                        + "{'port': 'of:1/3', 'vlan': 6}]}"));
        assertThat(TenantCommand.withMetadataOf(Catalog.empty(), typed)).isEqualTo(typed);
    }

    private static Tenant tenant(String json) {
        return TenantReader.read("red", json.replace('\'', '"').getBytes(UTF_8));
    }
}
