package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;

/** A dry run names each endpoint that would not work. */
class EndpointWarningsTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @BeforeEach
    void addPorts() {
        server.send("PUT config/rbridges/of:a", "{'name':'leaf1'}");
        addPort("of:a/1", "eth1", PortView.Role.DOWN);
        addPort("of:a/2", "vnet0", PortView.Role.EDGE);
        addPort("of:a/3", "vnet1", PortView.Role.DOWN);
        campus.links.add(
                ImmutableLinkView.builder()
                        .id("of:a/1")
                        .kind(LinkView.Kind.TRUNK)
                        .addPorts(Values.port("of:a/1"))
                        .carriesTrill(false)
                        .down(true)
                        .designatedVlan(1)
                        .build());
    }

    private void addPort(String port, String name, PortView.Role role) {
        campus.ports.add(
                ImmutablePortView.builder()
                        .port(Values.port(port))
                        .name(name)
                        .mac(MacAddress.ZERO)
                        .mode(PortConfig.Mode.AUTO)
                        .role(role)
                        .link(port)
                        .vlans(VlanSet.NONE)
                        .forwarding(VlanSet.NONE)
                        .speaksTrill(true)
                        .stations(0)
                        .build());
    }

    private static String tenant(String port) {
        return "{'endpoints':[{'port':'" + port + "','vlan':10}]}";
    }

    private JsonNode preview(String port) {
        return server.send("PUT tenants/red?dryRun=true", tenant(port)).json();
    }

    @ParameterizedTest
    @CsvSource({
        "of:a/44,has no port 44",
        "leaf1/vnet9,has no port vnet9",
        "of:9/4,the campus has no switch of:0000000000000009",
        "spine*/4,no switch matches spine*",
        "leaf1/tap*,no port matches leaf1/tap*",
        "leaf1/eth1,a/1 is one end of a trunk",
        "of:a/1-2,a/1 is one end of a trunk",
        "of:a/3,a/3 is down"
    })
    void theFieldIsNamedWithTheCause(String port, String cause) {
        JsonNode warnings = preview(port).get("warnings");

        assertThat(warnings).hasSize(1);
        assertThat(warnings.at("/0/path").asText()).endsWith("endpoints[0].port");
        assertThat(warnings.at("/0/cause").asText()).endsWith(cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"of:a/2", "leaf1/vnet0", "leaf*/vnet*", "of:a/2-48"})
    void aPortThatWorksHasNoWarning(String port) {
        assertThat(preview(port).get("warnings")).isEmpty();
    }

    @Test
    void aBatchAndAnEndpointAreCheckedToo() {
        server.send("PUT tenants/blue", "{'endpoints':[]}");

        assertThat(
                        server.send(
                                        "PATCH tenants?dryRun=true",
                                        "{'red':" + tenant("of:a/44") + "}")
                                .text())
                .contains("has no port 44");
        assertThat(
                        server.send("PUT tenants/blue/endpoints/of:a/44?dryRun=true", "{'vlan':5}")
                                .text())
                .contains("has no port 44");
    }

    @Test
    void aConflictNamesItsField() {
        server.send("PUT tenants/blue", tenant("of:a/2"));
        JsonNode problem = preview("of:a/2");

        assertThat(problem.get("status").asInt()).isEqualTo(409);
        assertThat(problem.at("/errors/0/path").asText()).endsWith("endpoints[0]");
        assertThat(problem.at("/errors/0/cause").asText()).contains("blue");
    }
}
