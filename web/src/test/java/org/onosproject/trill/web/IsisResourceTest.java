package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.view.ImmutableNeighbourView;
import org.onosproject.trill.api.view.NeighbourView;

class IsisResourceTest {
    private static final String KEY = "{'algorithm':'HMAC-SHA-384','secret':' hunter2  \u2013 '}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @Test
    void theNeighboursOfAPort() {
        ConnectPoint port = new ConnectPoint(FakeCampus.SWITCH, PortNumber.portNumber(3));
        campus.neighbours.add(
                ImmutableNeighbourView.builder()
                        .port(port)
                        .mac(MacAddress.valueOf(7))
                        .systemId("0000.0000.0007")
                        .state(NeighbourView.State.TWO_WAY)
                        .pointToPoint(false)
                        .drb(true)
                        .holdingTime(30)
                        .mtu(0)
                        .carriesData(false)
                        .reason("it has answered no MTU-probe")
                        .build());

        JsonNode neighbour = server.send("GET isis/neighbours?port=of:a/3").json().at("/items/0");

        assertThat(campus.lastQuery.port()).isEqualTo(port);
        assertThat(neighbour.path("state").asText()).isEqualTo("two_way");
        assertThat(neighbour.has("nickname")).isFalse();
    }

    @Test
    void aKeyIsStoredByteForByteAndListedWithoutItsSecret() {
        assertThat(server.send("PUT isis/keys/65535", KEY).status).isEqualTo(200);

        assertThat(campus.keys.values())
                .containsExactly(
                        IsisKey.of(
                                65535,
                                IsisKey.Algorithm.HMAC_SHA_384,
                                " hunter2  \u2013 ".getBytes(UTF_8)));
        assertThat(server.send("GET isis/keys").json().at("/items/0").toString())
                .isEqualTo("{\"id\":65535,\"algorithm\":\"hmac_sha_384\",\"signs\":false}");
    }

    @Test
    void onlyAKeyThatIsStoredAndUnusedIsRemoved() {
        server.send("PUT isis/keys/1", KEY);
        assertThat(server.send("DELETE isis/keys/2").status).isEqualTo(404);

        campus.failure = new ConflictException("it signs");
        assertThat(server.send("DELETE isis/keys/1").status).isEqualTo(409);

        campus.failure = null;
        assertThat(server.send("DELETE isis/keys/1").status).isEqualTo(200);
        assertThat(campus.keys).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "65536|{'algorithm':'hmac_sha_1','secret':'hunter2'}|id = 65536|0 to 65535",
                "1|{'algorithm':'hunter2','secret':'a'}|algorithm: |unknown word",
                "1|{'secret':'hunter2'}|algorithm: |required",
                "1|{'algorithm':'hmac_sha_1','secert':'hunter2'}|secert: |unknown key",
                "1|{'algorithm':'hmac_sha_1','secret':['hunter2']}|secret: |text in quotes",
                "1|{'algorithm':'hmac_sha_1','secret':12}|secret: |text in quotes",
                "1|{'algorithm':'hmac_sha_1','secret':''}|secret: |1 to 256 bytes",
                "1|{'algorithm':'hmac_sha_1','secret':'LONG'}|secret: |1 to 256 bytes",
                "1|{'algorithm':'hmac_sha_1','secret':hunter2}|the body|not JSON",
                "1|{'secret':'a','secret':'hunter2'}|the body|a key twice",
                "1|'hunter2'|expected|an object"
            })
    void aRefusalNamesTheCauseAndQuotesNoSecret(
            String id, String body, String where, String cause) {
        Server.Answer answer =
                server.send("PUT isis/keys/" + id, body.replace("LONG", "hunter2".repeat(37)));

        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.text()).contains(where, cause).doesNotContain("hunter2");
        assertThat(campus.keys).isEmpty();
    }
}
