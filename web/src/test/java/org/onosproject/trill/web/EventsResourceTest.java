package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.ImmutableViewRevisions;
import org.onosproject.trill.api.view.ViewRevisions;

@Timeout(Server.HANG_SECONDS)
class EventsResourceTest {
    private static final String ONE = "of:0000000000000001";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @BeforeEach
    void log() {
        server.send("PUT config", "{'rbridges':{'of:1':{'name':'leaf'}}}");
        List<String> objects =
                List.of(
                        "campus",
                        "tenant:red",
                        "endpoint:red@" + ONE + "/4",
                        "endpoint:red@x@" + ONE + "/5",
                        "port:" + ONE + "/4",
                        "switch:" + ONE,
                        "switch:of:0000000000000011",
                        "setting:trees",
                        "station:02:00:00:00:00:0A@1.1",
                        "tenant:port");
        for (int i = 0; i < objects.size(); i++) {
            campus.events.add(
                    ImmutableEventView.builder()
                            .id("" + i)
                            .time(i)
                            .kind(EventView.Kind.CONFIG)
                            .subject("s")
                            .message("m")
                            .object(objects.get(i))
                            .action(i == 1 ? "added" : "changed")
                            .login(i < 3 ? "Al  ice" : null)
                            .version(i < 2 ? 7L : null)
                            .build());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "object=campus,0",
        "object=tenant:red,21",
        "object=red,21",
        "object=tenant:red@x,3",
        "object=tenant,91",
        "object=tenant:port,9",
        "object=port,4",
        "object=port:of:1/4,42",
        "object=leaf/4,42",
        "object=endpoint:red@leaf/4,2",
        "object=switch:leaf,5432",
        "object=OF:1,5432",
        "object=trees,7",
        "object=0200.0000.000a,8",
        "object=station:02-00-00-00-00-0a@1.1,8",
        "object=nothing,''",
        "login=Al%20%20ice,210",
        "login=alice,''",
        "action=Added,1",
        "version=7,10",
        "object=red&version=7&since=1&kind=config,1"
    })
    void filters(String query, String ids) {
        assertThat(
                        String.join(
                                "",
                                server.send("GET events?" + query)
                                        .json()
                                        .get("items")
                                        .findValuesAsText("id")))
                .isEqualTo(ids);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "object=",
                "object=tenant:",
                "object=port:4",
                "object=switch:nobody",
                "object=endpoint:red",
                "object=station:x",
                "login=",
                "version=x"
            })
    void aBadFilterIsNamed(String query) {
        Server.Answer answer = server.send("GET events?" + query);

        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.json().findValuesAsText("path"))
                .containsExactly(query.substring(0, query.indexOf('=')));
    }

    @Test
    void aTenantHasTheEventsOfTheLargeChangesThatTouchedIt() {
        server.send("PUT tenants/blue", "{'endpoints':[]}");
        for (long version = 1; version <= 2; version++) {
            campus.events.add(
                    ImmutableEventView.copyOf(campus.events.get(0))
                            .withAction("changed-many")
                            .withVersion(version));
        }

        assertThat(server.send("GET events?object=tenant:blue").json().findValuesAsText("version"))
                .containsExactly("2");
    }

    private static ViewRevisions revisions(String leader, long ports) {
        return ImmutableViewRevisions.builder()
                .leader(leader)
                .term(1)
                .putRevisions(ViewRevisions.Topic.PORTS, ports)
                .build();
    }

    @Test
    void theStreamOfViewsNamesAllThenWhatChangesAndTheLossOfTheLeader() {
        campus.revisions.addAll(
                List.of(
                        revisions("a", 1),
                        revisions("a", 1),
                        revisions("a", 2),
                        revisions(null, 2),
                        revisions("a", 2)));
        String all =
                "data: {'leader':'a','changed':['status','rbridges','ports','links','labels','stations','tenants','config','events']}";

        assertThat(server.send("GET stream?views=true").text().replace('"', '\'').split("\n\n"))
                .containsExactly(
                        Stream.of(
                                        all,
                                        "data: {'leader':'a','changed':[]}",
                                        "data: {'leader':'a','changed':['ports']}",
                                        "data: {'changed':[]}",
                                        all)
                                .map(data -> "event: views\n" + data)
                                .toArray(String[]::new));
        assertThat(server.send("GET stream?views=true&since=0").status).isEqualTo(400);
    }
}
