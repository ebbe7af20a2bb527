package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.Values;

class TenantsResourceTest {
    private static final String ON_3 = "{'endpoints':[{'port':'of:a/3','vlan':10}]}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @Test
    void aTenantComesAndGoes() {
        assertThat(server.send("PUT tenants/%3Cscript%3E?wait", ON_3).json().get("state").asText())
                .isEqualTo("INSTALLED");
        assertThat(server.send("GET tenants").json().findValuesAsText("name"))
                .containsExactly("<script>");
        assertThat(server.send("DELETE tenants/%3Cscript%3E").status).isEqualTo(200);
        assertThat(server.send("DELETE tenants/%3Cscript%3E").status).isEqualTo(404);
    }

    @Test
    void aWaitThatRunsOutIsNoSuccess() {
        campus.confirms = false;
        assertThat(server.send("PUT tenants/red?wait", ON_3).status).isEqualTo(202);
    }

    @Test
    void aConflictIsRefusedAndRecorded() {
        server.send("PUT tenants/red", ON_3);
        assertThat(server.send("PUT tenants/blue?dryRun", ON_3).status).isEqualTo(409);
        assertThat(server.send("GET tenants/blue").status).isEqualTo(404);
        assertThat(server.send("PUT tenants/blue", ON_3).json().get("detail").asText())
                .contains("tenant \"red\" has this endpoint");
        assertThat(server.send("GET tenants/blue").json().get("state").asText())
                .isEqualTo("FAILED");
    }

    @Test
    void aDryRunShowsTheLabelThatWouldBeAllocated() {
        String label = server.send("PUT tenants/red?dryRun", ON_3).json().get("label").asText();
        server.send("PUT tenants/red", ON_3);
        assertThat(ConfigReader.effective(campus.stored).port(Values.port("of:a/3")).label(10))
                .hasToString(label);
    }

    @Test
    void anEndpointPassesFromTheConfigurationToATenantInOneChange() {
        server.send("PUT config", "{'ports':{'of:a/3':{'labels':{'10':'1.1'}}}}");
        assertThat(server.send("PUT campus", "{'tenants':{'red':" + ON_3 + "}}").status)
                .isEqualTo(400);
        assertThat(server.send("PUT campus", "{'config':{},'tenants':{'red':" + ON_3 + "}}").status)
                .isEqualTo(200);
        Server.Answer read = server.send("GET campus");
        assertThat(server.send("PUT campus?dryRun", read.text()).json().get("changed").asBoolean())
                .isFalse();
    }
}
