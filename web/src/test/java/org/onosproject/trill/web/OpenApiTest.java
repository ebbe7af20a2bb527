package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.web.OpenApi.keys;
import static org.onosproject.trill.web.OpenApi.sample;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.BranchView;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.FloodView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.ForeignView;
import org.onosproject.trill.api.view.ForwarderMove;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.HopView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkMemberView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.PingPath;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.RuleChange;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.api.view.WireView;

/** Holds the description against the routes, and walks it to check the guards of every route. */
class OpenApiTest {
    private static final byte[] BODY = "{}".getBytes(UTF_8);

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);
    private final OpenApi description = new OpenApi(server);
    private final JsonNode api = description.root;

    private List<String> changes() {
        return description.operations().keySet().stream()
                .filter(line -> !line.startsWith("GET"))
                .map(OpenApi::sample)
                .collect(toImmutableList());
    }

    /** The reader lists what it knows when it meets a key that is near none. */
    private static List<String> expected(Server.Answer answer) {
        String cause =
                answer.json().findValuesAsText("cause").stream()
                        .filter(text -> text.startsWith("unknown key"))
                        .findAny()
                        .orElseThrow();
        return cause.contains("one of")
                ? Splitter.on(", ").splitToList(cause.replaceFirst(".*one of ", ""))
                : List.of();
    }

    @Test
    void describesEveryRouteAndNoOther() {
        assertThat(
                        OpenApi.declaredRoutes().stream()
                                .filter(
                                        route ->
                                                route.contains(" /v1/")
                                                        && !route.startsWith("HEAD")))
                .map(route -> route.replace(" /v1/", " "))
                .containsExactlyInAnyOrderElementsOf(description.operations().keySet());
    }

    @Test
    void describesTheParametersThatEachRouteReads() {
        description
                .operations()
                .forEach(
                        (line, operation) -> {
                            if (line.equals("GET openapi.json")) {
                                return;
                            }
                            List<String> described = description.queryParameters(operation);
                            String body = line.contains("appointments") ? "{'vlans':1}" : "{}";
                            assertThat(described)
                                    .as(line)
                                    .containsExactlyInAnyOrderElementsOf(
                                            expected(
                                                    server.send(
                                                            sample(line) + "?zzzzzzzz=1", body)));
                        });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "CampusConfig|config|{'zzzzzzzz':1}",
                "PortConfig|config/ports/of:a/3|{'zzzzzzzz':1}",
                "PortConfig|config|{'portDefaults':{'zzzzzzzz':1}}",
                "StormControl|config/ports/of:a/3|{'stormControl':{'zzzzzzzz':1}}",
                "RBridgeConfig|config/rbridges/of:a|{'zzzzzzzz':1}",
                "Appointment|config|{'appointments':[{'zzzzzzzz':1}]}",
                "MirrorConfig|mirrors/red|{'zzzzzzzz':1}",
                "StaticStation|config|{'stations':[{'zzzzzzzz':1}]}",
                "TenantRequest|tenants/red|{'zzzzzzzz':1}",
                "TenantEndpoint|tenants/red|{'endpoints':[{'zzzzzzzz':1}]}",
                "EndpointRequest|tenants/red/endpoints/of:a/3|{'zzzzzzzz':1}",
                "IsisKeyRequest|isis/keys/1|{'zzzzzzzz':1}",
                "Campus|campus|{'zzzzzzzz':1}"
            })
    void describesTheKeysThatAreRead(String schema, String path, String body) {
        assertThat(keys(api.at("/components/schemas/" + schema + "/properties")))
                .containsExactlyInAnyOrderElementsOf(expected(server.send("PUT " + path, body)));
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Status.class,
                Problem.class,
                RBridgeView.class,
                PortView.class,
                LinkView.class,
                LinkMemberView.class,
                LagView.class,
                LagMemberView.class,
                MirrorView.class,
                ForeignView.class,
                ForwarderView.class,
                TreeView.class,
                BranchView.class,
                LabelView.class,
                StationView.class,
                GroupView.class,
                BindingView.class,
                ConflictView.class,
                EventView.class,
                InstallationView.class,
                TenantView.class,
                ChangeView.class,
                Difference.class,
                TraceView.class,
                TraceStep.class,
                PingView.class,
                PingPath.class,
                HopView.class,
                Deviation.class,
                VerifyView.class,
                FloodView.class,
                FloodReceipt.class,
                Preview.class,
                ForwarderMove.class,
                RuleChange.class,
                Confirmation.class,
                WireView.class,
                WireView.Sender.class,
                LspView.class,
                NeighbourView.class,
                ForeignRouteView.class,
                IsisKeyView.class,
                BadField.class
            })
    void describesTheKeysThatAreWritten(Class<?> view) {
        Stream<String> written =
                Stream.of(view.getMethods())
                        .filter(method -> method.isAnnotationPresent(JsonProperty.class))
                        .map(Method::getName);
        assertThat(written)
                .containsExactlyInAnyOrderElementsOf(
                        keys(
                                api.at(
                                        "/components/schemas/"
                                                + view.getSimpleName()
                                                + "/properties")));
    }

    @Test
    void describesEveryKindOfEvent() {
        List<String> kinds = Lists.transform(List.of(EventView.Kind.values()), TrillJson::word);
        for (String at : List.of("parameters/kind/schema", "schemas/EventView/properties/kind")) {
            assertThat(api.at("/components/" + at + "/enum"))
                    .map(JsonNode::asText)
                    .containsAll(kinds);
        }
    }

    @Test
    void everyReferenceResolves() {
        assertThat(api.findValuesAsText("$ref"))
                .isNotEmpty()
                .noneMatch(reference -> api.at(reference.substring(1)).isMissingNode());
    }

    @ParameterizedTest
    @CsvSource({
        "Origin,http://elsewhere:8181,true",
        "Origin,http://onos:8080,true",
        "Origin,null,true",
        "Sec-Fetch-Site,cross-site,true",
        "Sec-Fetch-Site,same-site,true",
        "Origin,http://onos:8181,false",
        "Sec-Fetch-Site,same-origin,false"
    })
    void onlyOurOwnPagesChangeAnything(String header, String value, boolean refused) {
        assertThat(changes())
                .isNotEmpty()
                .allMatch(
                        line ->
                                (server.as("admin", line, BODY, header, value).status == 403)
                                        == refused);
    }

    @Test
    void noDryRunStoresAnything() {
        server.send(
                "PUT campus",
                "{'config':{'trees':3,'ports':{'of:a/3':{'cost':2}}},'tenants':{'red':{'endpoints':[]}}}");
        StoredConfig before = campus.stored;
        assertThat(before.version()).isEqualTo(1);
        changes()
                .forEach(
                        line ->
                                server.send(
                                        line + "?dryRun=true",
                                        line.contains("tenants")
                                                ? "{'endpoints':[],'label':9999}"
                                                : "{}"));
        assertThat(campus.stored).isEqualTo(before);
    }
}
