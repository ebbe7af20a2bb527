package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.StaleVersionException;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;

/**
 * A user's mistake gets a status under 500 and its cause. A bug gets 500 and shows no internals.
 */
class ProblemMapperTest {
    private static final String IN_THE_LOG = "the cause is in ONOS's log";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private static void assertProblem(Server.Answer answer, int status, String detail) {
        assertThat(answer.status).isEqualTo(status);
        assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(answer.json().get("detail").asText()).contains(detail);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET trace?port=of:a/3&down=of:a/9", "PUT config", "PUT admin/backup"})
    void theServiceMayRefuseInputButItsBugsStayBugs(String route) {
        String body = route.endsWith("backup") ? "{'document':'{}'}" : "{}";

        campus.failure = new InvalidConfigException("down", "of:a/9", "no such port");
        Server.Answer refusal = server.send(route, body);
        assertProblem(refusal, 400, "no such port");
        assertThat(refusal.json().at("/errors/0/path").asText()).isEqualTo("down");

        campus.failure = new IllegalArgumentException("it is too large to store");
        assertProblem(server.send(route, body), 400, "it is too large to store");

        campus.failure = new IllegalArgumentException();
        assertProblem(server.send(route, body), 500, IN_THE_LOG);

        campus.failure = new IllegalStateException("a broken invariant");
        assertProblem(server.send(route, body), 500, IN_THE_LOG);
    }

    @Test
    void anIllegalArgumentIsABugInACallThatTakesNoInput() {
        campus.failure = new IllegalArgumentException("a broken invariant");
        assertProblem(server.send("GET status"), 500, IN_THE_LOG);
    }

    @Test
    void aStaleVersionIsAFailedPrecondition() {
        campus.failure = new StaleVersionException(1, 2);
        assertProblem(server.send("PUT config", "{}"), 412, "at version 2, not 1");
        campus.failure = new CompletionException(campus.failure);
        assertProblem(server.send("PUT config", "{}"), 412, "at version 2, not 1");
    }

    @Test
    void aWrongPathOrMethodIsNamed() {
        assertProblem(server.send("GET statu"), 404, "no such route");
        assertProblem(server.send("DELETE config"), 405, "PATCH");
    }

    @Test
    void aDeclaredLengthPastThirtyTwoBitsIsTooLarge() {
        assertProblem(
                server.send("PUT config", "{}", "Content-Length", "3000000000"), 413, "larger");
    }

    @Test
    void aBodyThatBreaksOffIsABadRequest() {
        InputStream broken =
                new InputStream() {
                    @Override
                    public int read() throws IOException {
                        throw new EOFException("early end");
                    }

                    @Override
                    public int read(byte[] into, int offset, int length) throws IOException {
                        return read();
                    }
                };
        assertProblem(server.as("admin", "PUT config", broken), 400, "did not arrive whole");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PUT config",
                "PATCH tenants",
                "PUT admin/backup",
                "POST admin/remove-rules"
            })
    void aConflictAndABusyNodeHaveStatusesOfTheirOwn(String route) {
        String body = route.endsWith("backup") ? "{'document':'{}'}" : "{}";
        campus.failure = new ConflictException("version 3 is not confirmed yet");
        assertProblem(server.send(route, body), 409, "not confirmed yet");

        campus.failure = new BusyException("512 changes are waiting");
        Server.Answer busy = server.send(route, body);
        assertProblem(busy, 429, "512 changes");
        assertThat(busy.header("Retry-After")).isEqualTo("1");
    }
}
