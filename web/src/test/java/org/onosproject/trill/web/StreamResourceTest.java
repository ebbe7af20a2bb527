package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;

@Timeout(Server.HANG_SECONDS)
class StreamResourceTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private void change() {
        server.send("PUT config", "{'stationAge':" + (1000 + campus.stored.version()) + "}");
    }

    private List<String> ids(String query, String... headers) {
        return server.send("GET stream" + query, "", headers)
                .text()
                .lines()
                .filter(line -> line.startsWith("id: "))
                .map(line -> line.substring("id: ".length()))
                .collect(toImmutableList());
    }

    /** Passes on what it is sent, and blocks the writer until somebody takes it. */
    private static final class Client extends ByteArrayOutputStream {
        final BlockingQueue<String> chunks = new SynchronousQueue<>();

        void readUpTo(String text) throws InterruptedException {
            for (String chunk = chunks.take(); !chunk.contains(text); chunk = chunks.take()) {
                assertThat(chunk).isIn("id: 0\n\n", ": nothing new\n\n");
            }
        }

        @Override
        public void flush() {
            if (size() > 0) {
                Uninterruptibles.putUninterruptibly(chunks, toString(UTF_8));
                reset();
            }
        }
    }

    private Client follow() {
        Client client = new Client();
        server.start("viewer", "GET stream?since=0", InputStream.nullInputStream(), client);
        return client;
    }

    @Test
    void anItemIsAKindAnIdAndOneLineOfJson() {
        change();
        campus.events.add(
                ImmutableEventView.builder()
                        .time(5)
                        .kind(EventView.Kind.PORT)
                        .subject("s")
                        .message("a\n\nid: 9\r")
                        .build());
        Server.Answer answer = server.send("GET stream?since=0&timeout=0");
        assertThat(answer.header("Content-Type")).isEqualTo("text/event-stream");
        assertThat(answer.text().replace('"', '\'').lines())
                .containsExactly(
                        "event: change",
                        "id: 1-0",
                        "data: {'version':1,'time':0,'author':'admin','summary':'changed','config':true,'tenants':[],'tenantCount':0}",
                        "",
                        "event: event",
                        "id: 1-1",
                        "data: {'time':5,'kind':'port','subject':'s','message':'a\\n\\nid: 9\\r'}",
                        "");
    }

    @Test
    void itStartsAfterAVersionAnETagOrAnIdAndOtherwiseNow() {
        change();
        change();
        change();
        assertThat(ids("?since=1")).containsExactly("2-0", "3-0");
        assertThat(ids("?since=W/%221%22")).containsExactly("2-0", "3-0");
        assertThat(ids("?since=0", "Last-Event-ID", "2-0")).containsExactly("3-0");
        assertThat(server.send("GET stream").text()).isEqualTo("id: 3-0\n\n");
    }

    @Test
    void aHeadRequestOpensNoStream() {
        campus.catalog.keepsStreams = true;
        assertThat(server.send("HEAD stream").header("Content-Type"))
                .isEqualTo("text/event-stream");
    }

    @Test
    void itSaysThatItIsAliveAfterTenSecondsWithoutAnItem() {
        campus.catalog.silentWaits = 1;
        assertThat(server.send("GET stream").text()).isEqualTo("id: 0-0\n\n: nothing new\n\n");
        assertThat(campus.catalog.lastWait).hasSeconds(10);
    }

    /** A slow machine may use the whole second up before the stream has waited at all. */
    @Test
    void itEndsAtItsTimeout() {
        campus.catalog.keepsStreams = true;
        assertThat(server.send("GET stream?timeout=1").text()).startsWith("id: 0-0\n\n");
        assertThat(campus.catalog.lastWait).isLessThanOrEqualTo(Duration.ofSeconds(1));
    }

    @ParameterizedTest
    @CsvSource({"since=x,400", "since=9,400", "timeout=301,400", "since=0,410"})
    void aBadStartIsAProblemAndTakesNoPlace(String query, int status) {
        campus.catalog.oldestVersion = 1;
        for (int i = 0; i <= Capacity.MAX_STREAMS; i++) {
            Server.Answer answer = server.send("GET stream?" + query);
            assertThat(answer.status).isEqualTo(status);
            assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        }
    }

    @Test
    void clientsThatStopReadingHoldUpNobodyAndAreBounded() throws InterruptedException {
        campus.catalog.keepsStreams = true;
        List<Client> stalled =
                Stream.generate(this::follow)
                        .limit(Capacity.MAX_STREAMS - 1)
                        .collect(toImmutableList());
        Client reading = follow();
        assertThat(reading.chunks.take()).isEqualTo("id: 0\n\n");

        Server.Answer refused = server.send("GET stream");
        assertThat(refused.status).isEqualTo(429);
        assertThat(refused.header("Retry-After")).isEqualTo("1");

        change();
        campus.catalog.keepsStreams = false;
        reading.readUpTo("id: 1-0");
        for (Client client : stalled) {
            client.readUpTo("id: 1-0");
        }
    }
}
