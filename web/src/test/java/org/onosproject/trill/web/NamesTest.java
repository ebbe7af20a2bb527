package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;

/** Every route that takes a switch or a port takes it by name. */
class NamesTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @BeforeEach
    void nameThem() {
        server.send("PUT config/rbridges/of:a", "{'name':'leaf1'}");
        addPort("of:a/3", "vnet0");
        addPort("of:a/4", "Eth1/1;<b>%");
    }

    private void addPort(String port, String name) {
        campus.ports.add(
                ImmutablePortView.builder()
                        .port(Values.port(port))
                        .name(name)
                        .mac(MacAddress.ZERO)
                        .mode(PortConfig.Mode.AUTO)
                        .role(PortView.Role.DOWN)
                        .link(port)
                        .vlans(VlanSet.NONE)
                        .forwarding(VlanSet.NONE)
                        .speaksTrill(true)
                        .stations(0)
                        .build());
        campus.links.add(
                ImmutableLinkView.builder()
                        .id(port)
                        .kind(LinkView.Kind.TRUNK)
                        .addPorts(Values.port(port))
                        .carriesTrill(false)
                        .down(true)
                        .designatedVlan(1)
                        .build());
    }

    @ParameterizedTest
    @CsvSource({"of:a/vnet0,3", "leaf1/3,3", "LEAF1/vnet0,3", "leaf1/(Eth1%2F1%3B%3Cb%3E%25),4"})
    void aPathLeadsToThePortOfThatName(String path, int number) {
        String port = FakeCampus.SWITCH + "/" + number;

        assertThat(server.send("GET ports/" + path).json().get("port").asText()).isEqualTo(port);
        assertThat(server.send("GET admin/adapter-tokens/" + path).plain())
                .isEqualTo(server.send("GET admin/adapter-tokens/" + port).plain());
        assertThat(server.send("DELETE links/" + path).status).isEqualTo(200);
        assertThat(campus.dismissed).map(TrillJson::text).containsExactly(port);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET ports/", "GET admin/adapter-tokens/", "DELETE links/"})
    void aRouteForOnePortRefusesSeveralAndNone(String route) {
        for (String several : new String[] {"leaf1/vnet*", "of:a/3-4", "of:*/3"}) {
            Server.Answer answer = server.send(route + several);
            assertThat(answer.status).isEqualTo(400);
            assertThat(answer.text()).contains("expected one port");
        }
        assertThat(server.send(route + "leaf1/vnet9").status).isEqualTo(404);
        assertThat(campus.dismissed).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ports", "links", "lags", "labels", "stations", "tenants", "wire"})
    void filtersTakeNamesAndPatterns(String list) {
        assertThat(server.send("GET " + list + "?device=leaf1&port=leaf*/vnet*").status)
                .isEqualTo(200);
    }

    @Test
    void aSwitchIsFoundAndDrainedByItsName() {
        campus.installations.add(
                ImmutableInstallationView.builder()
                        .device(FakeCampus.SWITCH)
                        .rules(1)
                        .groups(0)
                        .meters(0)
                        .pending(0)
                        .failed(0)
                        .written(1)
                        .build());

        assertThat(server.send("GET rbridges/leaf1").json().get("nickname").asInt()).isEqualTo(10);
        assertThat(server.send("GET installations?device=leaf1").json().get("items")).hasSize(1);
        assertThat(server.send("POST rbridges/leaf1/drain").status).isEqualTo(200);
        assertThat(server.send("PATCH config/rbridges/leaf1", "{'ecn':false}").status)
                .isEqualTo(200);
        assertThat(server.send("GET config/rbridges/of:a").plain())
                .isEqualTo("{'name':'leaf1','drained':true,'ecn':false}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GET rbridges/laef1",
                "POST rbridges/laef1/drain",
                "GET installations?device=laef1",
                "GET config/rbridges/laef1",
                "GET config/ports/laef1/3",
                "GET config/appointments/laef1/3",
                "GET admin/adapter-tokens/laef1/3",
                "DELETE links/laef1/3"
            })
    void aMistypedSwitchIsRefusedWithTheRightName(String line) {
        Server.Answer answer = server.send(line);

        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.json().findValuesAsText("cause").get(0)).contains("laef1", "leaf1");
    }

    @ParameterizedTest
    @CsvSource({
        "leaf1/vnet0,of:a/vnet0",
        "leaf1/1-48,of:a/1-48",
        "of:*/vnet*,of:*/vnet*",
        "leaf1/(a%2Fb),of:a/(a%2Fb)"
    })
    void anEntryIsTheSameHoweverItsSwitchIsWritten(String one, String other) {
        assertThat(server.send("PUT config/ports/" + one, "{'edge':true}").status).isEqualTo(200);
        assertThat(server.send("GET config/ports/" + other).plain()).isEqualTo("{'edge':true}");

        server.send("DELETE config/ports/" + other);
        assertThat(server.send("GET config").json().path("ports")).isEmpty();
    }
}
