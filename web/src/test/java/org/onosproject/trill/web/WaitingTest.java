package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.view.RBridgeView;

/** What a request with wait=true waits for, and that it holds no thread meanwhile. */
@Timeout(Server.HANG_SECONDS)
class WaitingTest {
    private static final String EMPTY = "{'endpoints':[]}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @Test
    void moreRequestsWaitThanThereAreThreads() throws InterruptedException {
        CompletableFuture<Void> switches = new CompletableFuture<>();
        campus.catalog.switches = switches;
        List<Supplier<Server.Answer>> waiting = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            waiting.add(server.start("PUT config?wait", "{'stationAge':" + (1000 + i) + "}"));
            assertThat(campus.catalog.awaited.take()).isEqualTo(i + 1);
        }
        assertThat(server.send("PUT tenants/red", EMPTY).status).isEqualTo(200);
        switches.complete(null);
        assertThat(waiting).allMatch(request -> request.get().status == 200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "PUT config|{'trees':3}|1",
                "POST rbridges/of:a/restore||1",
                "PATCH tenants|{'red':{'endpoints':[]}}|2",
                "PATCH tenants|{'gone':null}|4",
                "PATCH campus|{'config':{'trees':3},'tenants':{'red':{'endpoints':[]}}}|1 2"
            })
    void aRequestThatChangesNothingWaitsForWhatItWrote(String line, String body, String versions) {
        server.send("PUT config", "{'trees':3}");
        server.send("PUT tenants/red", EMPTY);
        server.send("PUT tenants/gone", EMPTY);
        server.send("DELETE tenants/gone");
        server.send("PUT tenants/other", EMPTY);
        campus.catalog.stuck.add(5L);

        Server.Answer answer = server.send(line + "?wait", Strings.nullToEmpty(body));
        assertThat(answer.status).isEqualTo(200);
        assertThat(answer.at("/version")).isEqualTo("5");
        assertThat(Joiner.on(' ').join(campus.catalog.awaited)).isEqualTo(versions);
    }

    @Test
    void ofManyTenantsItWaitsForAnOldOneThatIsNotInstalled() {
        for (int i = 1; i <= 40; i++) {
            server.send("PUT tenants/t" + i, EMPTY);
        }
        String same = "{'tenants':" + server.send("GET campus").json().get("tenants") + "}";
        assertThat(server.send("PUT campus?wait", same).status).isEqualTo(200);
        campus.catalog.stuck.add(7L);
        assertThat(server.send("PUT campus?wait", same).status).isEqualTo(202);
        assertThat(campus.catalog.awaited).containsExactly(7L);
    }

    @Test
    void forgettingASwitchWaitsForTheWholeCampus() {
        campus.state = RBridgeView.State.FENCED;
        campus.confirms = false;
        assertThat(server.send("DELETE rbridges/of:a?wait").status).isEqualTo(202);
        assertThat(campus.catalog.awaited).isEmpty();
    }
}
