package org.onosproject.trill.web;

import static org.onosproject.trill.web.OpenApi.keys;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.onosproject.trill.api.config.StoredConfig;

/**
 * Describes the REST API as a {@link Contract}: the routes that the resources declare, what they
 * answer to a sample request, and what openapi.json says. {@link OpenApiTest} holds that file to
 * the parameters and keys that the resources really read and write.
 */
final class RestContract {
    private RestContract() {}

    static Contract ofApplication() {
        FakeCampus campus = new FakeCampus();
        Server server = new Server(campus);
        OpenApi api = new OpenApi(server);
        Contract contract = ofDescription(api);
        OpenApi.declaredRoutes().forEach(route -> contract.add(route, "is served"));

        server.send("PUT campus", SampleRequests.CAMPUS);
        StoredConfig initial = campus.stored;
        api.operations()
                .forEach(
                        (route, operation) -> {
                            String body = SampleRequests.body(route, server);
                            for (String query : sampleQueries(api, operation)) {
                                campus.stored = initial;
                                describeAnswer(
                                        route,
                                        server.send(SampleRequests.line(route) + query, body),
                                        line ->
                                                contract.add(
                                                        subject(route),
                                                        "sample" + query + " gets " + line));
                            }
                        });
        return contract;
    }

    private static List<String> sampleQueries(OpenApi api, JsonNode operation) {
        return api.queryParameters(operation).contains("dryRun")
                ? List.of("?wait", "?dryRun")
                : List.of("");
    }

    private static String subject(String route) {
        return route.replace(" ", " /v1/");
    }

    private static void describeAnswer(String route, Server.Answer answer, Consumer<String> lines) {
        if (answer.status >= 400) {
            // A later release may accept what this one refuses.
            return;
        }
        String type = answer.header("Content-Type");
        lines.accept(answer.status + " " + type);
        if (answer.header("ETag") != null) {
            lines.accept("an ETag");
        }
        if (route.equals("GET metrics")) {
            answer.text().lines().filter(line -> line.startsWith("# TYPE")).forEach(lines);
        } else if (type.endsWith("json")
                // The description is covered line by line, and the backup is the fake's own.
                && !List.of("GET openapi.json", "GET admin/backup").contains(route)) {
            describeValue("body", answer.json(), lines);
        }
    }

    private static void describeValue(String path, JsonNode value, Consumer<String> lines) {
        if (value.isObject() && !value.isEmpty()) {
            keys(value).forEach(key -> describeValue(path + "." + key, value.get(key), lines));
        } else {
            lines.accept(path + ": " + value.getNodeType().name().toLowerCase(Locale.ROOT));
            value.forEach(item -> describeValue(path + "[]", item, lines));
        }
    }

    static Contract ofDescription(OpenApi api) {
        Contract contract = new Contract();
        api.operations()
                .forEach(
                        (route, operation) ->
                                describeOperation(
                                        api,
                                        route,
                                        operation,
                                        line -> contract.add(subject(route), line)));
        JsonNode schemas = api.root.at("/components/schemas");
        for (String name : keys(schemas)) {
            describeSchema(name, schemas.get(name), line -> contract.add("schema " + name, line));
        }
        return contract;
    }

    private static void describeOperation(
            OpenApi api, String route, JsonNode operation, Consumer<String> lines) {
        lines.accept("is called " + operation.path("operationId").asText());
        JsonNode path = api.root.get("paths").get("/" + route.substring(route.indexOf(' ') + 1));
        for (JsonNode entry :
                Iterables.concat(path.path("parameters"), operation.path("parameters"))) {
            JsonNode parameter = api.resolve(entry);
            String name = parameter.get("in").asText() + " " + parameter.get("name").asText();
            describeInput(name, parameter, lines);
            describeSchema(name, parameter.get("schema"), lines);
        }
        JsonNode request = api.resolve(operation.path("requestBody"));
        describeInput("request", request, lines);
        describeContent("request", request, lines);
        JsonNode responses = operation.get("responses");
        for (String status : keys(responses)) {
            describeContent("answer " + status, api.resolve(responses.get(status)), lines);
        }
    }

    private static void describeInput(String name, JsonNode input, Consumer<String> lines) {
        if (input.path("required").asBoolean()) {
            lines.accept("must give " + name);
        }
    }

    private static void describeContent(String name, JsonNode message, Consumer<String> lines) {
        JsonNode content = message.path("content");
        for (String type : keys(content)) {
            describeSchema(name + " " + type, content.get(type).path("schema"), lines);
        }
    }

    private static void describeSchema(String path, JsonNode schema, Consumer<String> lines) {
        String type =
                schema.has("$ref")
                        ? schema.get("$ref").asText().replace("#/components/schemas/", "")
                        : schema.path("type").asText("any");
        lines.accept(path + ": " + type);
        schema.path("enum").forEach(word -> lines.accept(path + " may be " + word));
        schema.path("required")
                .forEach(key -> lines.accept("must give " + path + "." + key.asText()));
        if (schema.has("minimum")) {
            lines.accept("must keep " + path + " at least " + schema.get("minimum"));
        }
        if (schema.has("maximum")) {
            lines.accept("must keep " + path + " at most " + schema.get("maximum"));
        }
        JsonNode properties = schema.path("properties");
        keys(properties)
                .forEach(key -> describeSchema(path + "." + key, properties.get(key), lines));
        if (schema.has("items")) {
            describeSchema(path + "[]", schema.get("items"), lines);
        }
        if (schema.path("additionalProperties").isObject()) {
            describeSchema(path + ".*", schema.get("additionalProperties"), lines);
        }
        for (String combination : List.of("allOf", "anyOf", "oneOf")) {
            schema.path(combination).forEach(part -> describeSchema(path, part, lines));
        }
    }
}
