package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Predicate;
import javax.ws.rs.POST;
import javax.ws.rs.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.RBridgeView;

/** Sends a valid request to every route of openapi.json, with each role. */
class RolesTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus, Careless.class);
    private final OpenApi api = new OpenApi(server);
    private StoredConfig initial;

    /** Routes whose author has forgotten dryRun. */
    @Path("v1/careless")
    public static final class Careless extends Resource {
        @POST
        @Path("change")
        public void removeTenant() {
            catalog().change(ChangeRequest.by("careless"), present -> present.remove("red")).join();
        }

        @POST
        @Path("remove-rules")
        public void removeRules() {
            catalog().setRulesRemoved(ChangeRequest.by("careless"), true, version -> {});
        }

        @POST
        @Path("forget")
        public void forget() {
            service(TrillAdminService.class).forgetSwitch(FakeCampus.SWITCH);
        }

        @POST
        @Path("secret")
        public String secret() {
            return service(TrillAdminService.class).backup();
        }
    }

    @BeforeEach
    void fillTheCampus() {
        server.send("PUT campus", SampleRequests.CAMPUS);
        server.send("PATCH config", "{'trees':3}");
        // Only a switch that has gone can be forgotten.
        campus.state = RBridgeView.State.FENCED;
        initial = campus.stored;
        assertThat(initial.version()).isEqualTo(2);
    }

    private List<String> routes(Predicate<String> wanted) {
        return api.operations().keySet().stream().filter(wanted).collect(toImmutableList());
    }

    private static boolean isForAdmin(String route) {
        return route.matches("\\w+ (admin/|mirrors|capture|isis/keys/).*");
    }

    private List<String> changes() {
        return routes(route -> !onlyReads(route));
    }

    private static boolean onlyReads(String route) {
        return route.matches("GET .*|POST (ping|verify)");
    }

    private Server.Answer send(String role, String route, String query) {
        byte[] body = SampleRequests.body(route, server).replace('\'', '"').getBytes(UTF_8);
        String line = SampleRequests.line(route);
        String more = query.isEmpty() ? "" : (line.contains("?") ? "&" : "?") + query;
        return server.as(role, line + more, body);
    }

    private List<String> openTo(String role, String query) {
        return routes(route -> send(role, route, query).status != 403);
    }

    private void assertUnchanged() {
        assertThat(campus.stored).isEqualTo(initial);
        assertThat(campus.rulesRemoved).isFalse();
        assertThat(campus.forgotten).isEmpty();
        assertThat(campus.dismissed).isEmpty();
        assertThat(campus.keys).isEmpty();
    }

    @Test
    void aViewerReadsAllButSecrets() {
        assertThat(openTo("viewer", ""))
                .contains("GET trace")
                .isEqualTo(routes(route -> onlyReads(route) && !isForAdmin(route)));
        assertUnchanged();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "dryRun=true"})
    void theWireAgentHasFourRoutes(String query) {
        assertThat(openTo("trill-wire", query))
                .containsExactlyInAnyOrder(
                        "GET wire",
                        "GET ports",
                        "GET rbridges",
                        "GET admin/adapter-tokens/{device}/{number}");
        assertUnchanged();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"GET ../", "GET ../ui/", "GET ../ui/app.js", "HEAD status", "OPTIONS wire"})
    void theWireAgentHasNothingOutsideTheDescription(String line) {
        assertThat(server.as("viewer", line, new byte[0]).status).isLessThan(400);
        assertThat(server.as("trill-wire", line, new byte[0]).status).isEqualTo(403);
    }

    @Test
    void anyOtherRoleHasNoRoute() {
        assertThat(openTo("manager", "")).isEmpty();
        assertThat(openTo("manager", "dryRun=true")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"dryRun=true", "dryRun", "dry%52un=true", "wait=true&dryRun=true"})
    void aViewerGetsEachDryRunThatAnAdministratorGets(String query) {
        int previews = 0;
        for (String route : changes()) {
            Server.Answer expected = send("admin", route, query);
            Server.Answer answer = send("viewer", route, query);
            if (isForAdmin(route)) {
                assertThat(answer.status).as(route).isEqualTo(403);
            } else {
                assertThat(answer.status).as(route).isEqualTo(expected.status);
                assertThat(answer.text()).as(route).isEqualTo(expected.text());
                previews += answer.json().path("dryRun").asBoolean() ? 1 : 0;
            }
        }
        assertThat(previews).isGreaterThan(changes().size() / 2);
        assertUnchanged();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "dryRun=false",
                "dryRun=maybe",
                "dryRun=true%00",
                "dryRun=true;dryRun=false",
                "dryrun=true",
                "DRYRUN=true",
                "dry-run=true",
                "xdryRun=true",
                "dryRun=true&dryRun=false",
                "dryRun=false&dryRun=true",
                "dryRun&dry%52un=false",
                "dryRun=true&dryRun=true",
                "comment=dryRun=true",
                "comment=%26dryRun=true"
            })
    void noOtherQueryLetsAViewerThrough(String query) {
        for (String route : changes()) {
            assertThat(send("viewer", route, query).status).as(route).isIn(400, 403);
        }
        assertUnchanged();
    }

    @ParameterizedTest
    @ValueSource(strings = {"change", "remove-rules", "forget", "secret"})
    void aRouteThatIgnoresDryRunStaysClosedToViewers(String name) {
        String line = "POST careless/" + name + "?dryRun=true";

        assertThat(server.as("viewer", line, new byte[0]).status).isEqualTo(403);
        assertUnchanged();
        assertThat(server.as("admin", line, new byte[0]).status).isIn(200, 204);
    }

    @Test
    void aPageFromAnotherOriginGetsNoDryRun() {
        String line = "DELETE tenants/red?dryRun=true";

        assertThat(server.as("viewer", line, new byte[0], "Origin", "http://elsewhere").status)
                .isEqualTo(403);
    }
}
