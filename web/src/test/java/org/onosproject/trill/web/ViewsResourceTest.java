package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Pcap;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.ImmutableLagMemberView;
import org.onosproject.trill.api.view.ImmutableLagView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.TraceRequest;

class ViewsResourceTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ports",
                "links",
                "lags",
                "trees",
                "labels",
                "stations",
                "groups",
                "bindings",
                "conflicts",
                "events",
                "installations",
                "tenants"
            })
    void aListHasItemsAndATotal(String list) {
        assertThat(server.send("GET " + list).plain()).isEqualTo("{'items':[],'total':0}");
    }

    @Test
    void filtersReachTheService() {
        server.send(
                "GET stations?label=100.7&port=OF:000000000000000A/3&mac=0a-0b&offset=5&limit=2");
        assertThat(campus.lastQuery)
                .isEqualTo(
                        ImmutableQuery.builder()
                                .label(Label.fine(100, 7))
                                .port(Values.port("of:000000000000000a/3"))
                                .mac("0a:0b")
                                .offset(5)
                                .limit(2)
                                .build());
    }

    @Test
    void aggregationsAreListedWithTheirMembers() {
        for (String name : List.of("first", "second")) {
            campus.lags.add(
                    ImmutableLagView.builder()
                            .name(name)
                            .forwarding(VlanSet.of(10))
                            .addMembers(
                                    ImmutableLagMemberView.builder()
                                            .port(Values.port("of:a/3"))
                                            .state(LagMemberView.State.DISTRIBUTING)
                                            .designated(true)
                                            .build())
                            .build());
        }

        JsonNode page = server.send("GET lags?device=of:a&offset=1").json();

        assertThat(campus.lastQuery.device()).isEqualTo(FakeCampus.SWITCH);
        assertThat(page.get("total").asInt()).isEqualTo(2);
        assertThat(page.findValuesAsText("name")).containsExactly("second");
        assertThat(page.at("/items/0/members/0/state").asText()).isEqualTo("distributing");
    }

    @Test
    void aFilterThatDoesNotApplyIsRefused() {
        assertThat(
                        server.send("GET trees?label=1.1&limit=-1")
                                .json()
                                .get("errors")
                                .findValuesAsText("path"))
                .containsExactly("limit", "label");
    }

    @Test
    void eventsAreFilteredAndNewestFirst() {
        for (int time = 1; time <= 6; time++) {
            EventView.Kind kind = time == 5 ? EventView.Kind.DRB : EventView.Kind.MOVE;
            campus.events.add(
                    ImmutableEventView.builder()
                            .time(time)
                            .kind(kind)
                            .subject("s")
                            .message("m")
                            .build());
        }
        JsonNode page = server.send("GET events?kind=move&since=3&limit=2").json();
        assertThat(page.findValuesAsText("time")).containsExactly("6", "4");
        assertThat(page.get("total").asInt()).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"GET nothing,404", "GET ports/d:a/1,404", "GET labels/x,400", "DELETE status,405"})
    void everyErrorIsAProblem(String line, int status) {
        Server.Answer answer = server.send(line);
        assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(answer.json().get("status").asInt()).isEqualTo(status).isEqualTo(answer.status);
    }

    @Test
    void lspsComeAsACaptureFile() {
        Server.Answer answer = server.send("GET lsps");
        assertThat(answer.header("Content-Type")).isEqualTo("application/vnd.tcpdump.pcap");
        assertThat(answer.bytes).isEqualTo(Pcap.of(campus.lsps()));
    }

    @Test
    void theViewIsServedWithItsLibraryAndNothingElse() {
        assertThat(server.send("GET ../ui/").header("Content-Security-Policy"))
                .startsWith("default-src 'self'");
        assertThat(server.send("GET ../ui").header("Location")).endsWith("/onos/trill/ui/");
        assertThat(server.send("GET ../ui/d3.min.js").text()).contains("forceSimulation");
        assertThat(server.send("GET ../ui/..%2Fapp%2Fview%2Ftrill%2Ftrill.js").status)
                .isEqualTo(404);
    }

    @Test
    void aTraceGetsTheFrameThatWasAskedFor() {
        TraceRequest request =
                ImmutableTraceRequest.builder()
                        .port(Values.port("of:a/3"))
                        .vlan(10)
                        .priority(5)
                        .source(MacAddress.valueOf(1))
                        .destination(MacAddress.valueOf(2))
                        .ethertype(0x86DD)
                        .addDown(Values.port("of:a/1"), Values.port("of:b/2"))
                        .build();
        String query =
                "port=of:a/3&vlan=10&priority=5&source=0000.0000.0001&destination=0000.0000.0002&ethertype=0x86dd&down=of:a/1,of:b/2";
        assertThat(server.send("GET trace?" + query).json().get("summary").asText())
                .isEqualTo(request.toString());
    }

    @Test
    void metricsAreInPrometheusFormat() {
        assertThat(server.send("GET metrics").text().lines())
                .contains(
                        "trill_stations 3",
                        "trill_installing_seconds_total 1.25",
                        "trill_rbridges{state=\"up\"} 1",
                        "trill_rbridges{state=\"lost\"} 0",
                        "trill_frames_total{outcome=\"bad \\\"hello\\\"\"} 4")
                .allMatch(
                        line ->
                                line.matches(
                                        "# (HELP|TYPE) trill_\\w+ .+|trill_\\w+(\\{\\w+=\".*\"})? \\d+"
                                                + "|trill_\\w+_seconds_(total|sum) \\d+\\.\\d+"));
    }
}
