package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.RBridgeView;

class ConfigResourceTest {
    private static final String PORT = "of:000000000000000a/3";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private String config() {
        return server.send("GET config").plain();
    }

    @Test
    void getReturnsWhatWasPut() {
        String document =
                "{'trees':'3','probeInterval':0.25,'ports':{'OF:000000000000000A/3':{'vlans':'1 , 5'}}}";
        byte[] saved = document.replace('\'', '"').getBytes(UTF_16);
        assertThat(server.as("admin", "PUT config", saved).plain()).isEqualTo("{'version':1}");
        assertThat(config()).isEqualTo(document);
    }

    @Test
    void aBadDocumentIsAProblemAndTheOldOneStays() {
        server.send("PUT config", "{'trees':3}");
        Server.Answer answer = server.send("PUT config", "{'trees':9,'tres':1,'trees':2}");
        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(answer.json().get("errors").findValuesAsText("value"))
                .containsExactlyInAnyOrder("9", "1", "2");
        assertThat(config()).isEqualTo("{'trees':3}");
    }

    @Test
    void aBodyPastTheLimitIsRefused() {
        assertThat(server.send("PUT config", "{}" + " ".repeat(Documents.MAX_BYTES)).status)
                .isEqualTo(413);
        assertThat(server.send("PUT config", "{}", "Content-Length", "999999999").status)
                .isEqualTo(413);
    }

    private boolean isVacated() {
        return !ConfigReader.effective(campus.stored).vacated().isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "{'vlans':'10'}"})
    void onlyAPutOfItsSettingsOpensAVacatedPortWithoutChangingThem(String settings) {
        String port = "config/ports/" + PORT;
        server.send("PUT " + port, settings);
        server.send(
                "PUT campus",
                "{'tenants':{'red':{'endpoints':[{'port':'" + PORT + "','vlan':10}]}}}");
        server.send("DELETE tenants/red");
        StoredConfig vacated = campus.stored;
        assertThat(isVacated()).isTrue();

        server.send("PUT config", config());
        server.send("PUT campus", server.send("GET campus").plain());
        server.send("PATCH " + port, settings);
        assertThat(
                        server.send("PUT " + port + "?dryRun", settings)
                                .json()
                                .get("changed")
                                .asBoolean())
                .isTrue();
        assertThat(campus.stored).isEqualTo(vacated);

        server.send("PUT " + port, settings);
        assertThat(isVacated()).isFalse();
        server.send("PUT " + port, settings);
        assertThat(campus.stored.version()).isEqualTo(vacated.version() + 1);
    }

    @Test
    void deletingItsSettingsLeavesAVacatedPortShut() {
        server.send(
                "PUT campus",
                "{'config':{'ports':{'"
                        + PORT
                        + "':{'cost':2}}},'tenants':{'red':{'endpoints':[{'port':'"
                        + PORT
                        + "','vlan':10}]}}}");
        server.send("DELETE tenants/red");
        server.send("DELETE config/ports/" + PORT);
        assertThat(config()).isEqualTo("{}");
        assertThat(isVacated()).isTrue();
    }

    @Test
    void theCampusIsReadBackWithItsGuardsAndItsTenantsStations() {
        String place = "'port':'of:000000000000000a/3','vlan':10,";
        String written =
                "{'config':{'portDefaults':{'mode':'disabled'},'stations':[{"
                        + place
                        + "'mac':'02:00:00:00:00:01'}]},"
                        + "'tenants':{'red':{'endpoints':[{"
                        + place
                        + "'untagged':false,'macs':['02:00:00:00:00:01'],"
                        + "'stormControl':{'broadcast':0},'maxStations':2}]}}}";
        assertThat(server.send("PUT campus", written).status).isEqualTo(200);
        assertThat(server.send("GET campus").plain()).isEqualTo(written);
    }

    @Test
    void aDryRunChangesNothing() {
        Server.Answer answer =
                server.send("PUT config/ports/" + PORT + "?dryRun=true", "{'vlans':5}");
        assertThat(answer.status).isEqualTo(200);
        assertThat(answer.json().get("changed").asBoolean()).isTrue();
        assertThat(answer.json().at("/rules/0/added").asInt()).isEqualTo(1);
        assertThat(campus.stored).isEqualTo(StoredConfig.empty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"dryrun=true", "dryRun=yes", "dryRun=false&dryRun=true"})
    void aMisspeltDryRunIsNotARealOne(String query) {
        assertThat(server.send("PUT config?" + query, "{'trees':3}").status).isEqualTo(400);
        assertThat(campus.stored).isEqualTo(StoredConfig.empty());
    }

    @Test
    void waitNamesTheSwitchesThatHaveNotConfirmed() {
        assertThat(server.send("PUT config?wait=true", "{}").status).isEqualTo(200);
        campus.confirms = false;
        Server.Answer answer = server.send("PUT config?wait", "{'trees':3}");
        assertThat(answer.status).isEqualTo(202);
        assertThat(answer.json().at("/unconfirmed/0").asText())
                .isEqualTo(FakeCampus.SWITCH.toString());
    }

    @Test
    void theSecondOfTwoWritersIsRefused() {
        String tag = server.send("GET config").header("ETag");
        assertThat(server.send("PUT config", "{'trees':3}", "If-Match", tag).header("ETag"))
                .isEqualTo("\"1\"");
        assertThat(server.send("PUT config", "{'trees':4}", "If-Match", tag).status).isEqualTo(412);
        assertThat(config()).isEqualTo("{'trees':3}");
    }

    @Test
    void editsOnePortHoweverItsKeyIsSpelt() {
        server.send(
                "PUT config", "{'trees':3,'ports':{'OF:000000000000000A/3':{'vlans':5,'cost':2}}}");
        server.send("PATCH config/ports/" + PORT, "{'cost':null,'labels':{'5':100.10}}");
        assertThat(server.send("GET config/ports/" + PORT).plain())
                .isEqualTo("{'vlans':5,'labels':{'5':'100.10'}}");
        assertThat(
                        server.send("PUT config/ports/" + PORT, "{'mode':'x'}")
                                .json()
                                .at("/errors/0/path")
                                .asText())
                .isEqualTo("ports[OF:000000000000000A/3].mode");
        server.send("DELETE config/ports/" + PORT);
        assertThat(config()).isEqualTo("{'trees':3}");
    }

    @Test
    void editsOneAppointment() {
        server.send("PUT config/appointments/" + PORT, "{'vlans':'5-6'}");
        server.send("PUT config/appointments/" + PORT + "?nickname=9", "{'vlans':7}");
        assertThat(server.send("GET config/appointments/" + PORT).plain())
                .isEqualTo("{'vlans':'5-6'}");
        server.send("DELETE config/appointments/" + PORT);
        assertThat(config())
                .isEqualTo("{'appointments':[{'port':'" + PORT + "','vlans':'7','nickname':9}]}");
    }

    @Test
    void drainAndRestoreKeepTheOtherSettings() {
        server.send("PUT config/rbridges/of:000000000000000a", "{'nickname':5}");
        server.send("POST rbridges/OF:000000000000000A/drain");
        assertThat(config())
                .isEqualTo("{'rbridges':{'of:000000000000000a':{'nickname':5,'drained':true}}}");
        server.send("POST rbridges/of:000000000000000a/restore");
        assertThat(config()).isEqualTo("{'rbridges':{'of:000000000000000a':{'nickname':5}}}");
        assertThat(server.send("POST rbridges/of:000000000000000b/drain").status).isEqualTo(404);
    }

    @Test
    void onlyASwitchThatHasGoneIsForgotten() {
        assertThat(server.send("DELETE rbridges/of:a").status).isEqualTo(409);
        campus.state = RBridgeView.State.FENCED;
        assertThat(server.send("DELETE rbridges/of:a?dryRun").status).isEqualTo(400);
        assertThat(campus.forgotten).isEmpty();
        assertThat(server.send("DELETE rbridges/of:a").status).isEqualTo(200);
        assertThat(campus.forgotten).containsExactly(FakeCampus.SWITCH);
    }

    @Test
    void aBackupIsRestoredOrRefusedWithTheCause() {
        assertThat(server.send("PUT admin/backup", server.send("GET admin/backup").text()).status)
                .isEqualTo(200);
        assertThat(server.send("PUT admin/backup", "{}").json().get("detail").asText())
                .isEqualTo("not a backup");
    }

    @Test
    void withoutALeaderTheAnswerIsToRetry() {
        campus.available = false;
        Server.Answer answer = server.send("PUT config", "{}");
        assertThat(answer.status).isEqualTo(503);
        assertThat(answer.json().get("detail").asText()).isEqualTo("there is no leader");
    }
}
