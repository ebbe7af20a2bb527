package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.glassfish.jersey.server.model.ResourceMethod;

/** The routes, as openapi.json describes them. A route is a line such as "GET labels/{label}". */
final class OpenApi {
    static final Pattern PATH_PARAMETER = Pattern.compile("\\{\\w+}");

    private static final Map<String, String> SAMPLES =
            Map.of(
                    "{device}",
                    "of:a",
                    "{number}",
                    "3",
                    "{label}",
                    "1.1",
                    "{name}",
                    "red",
                    "{id}",
                    "5",
                    "{version}",
                    "1");

    final JsonNode root;

    OpenApi(Server server) {
        root = server.send("GET openapi.json").json();
    }

    /** The description of each route. */
    Map<String, JsonNode> operations() {
        Map<String, JsonNode> operations = new TreeMap<>();
        for (String path : keys(root.get("paths"))) {
            JsonNode methods = root.get("paths").get(path);
            for (String method : Sets.difference(keys(methods), Set.of("parameters"))) {
                operations.put(
                        method.toUpperCase(Locale.ROOT) + " " + path.substring(1),
                        methods.get(method));
            }
        }
        return operations;
    }

    /** Follows a reference. Any other node is returned as it is. */
    JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? root.at(node.get("$ref").asText().substring(1)) : node;
    }

    List<String> queryParameters(JsonNode operation) {
        return Streams.stream(operation.path("parameters"))
                .map(this::resolve)
                .filter(parameter -> parameter.get("in").asText().equals("query"))
                .map(parameter -> parameter.get("name").asText())
                .collect(toImmutableList());
    }

    static Set<String> keys(JsonNode object) {
        return ImmutableSet.copyOf(object.fieldNames());
    }

    /** Puts a valid value in place of each path parameter. */
    static String sample(String route) {
        return PATH_PARAMETER.matcher(route).replaceAll(part -> SAMPLES.get(part.group()));
    }

    /** The routes that the resource classes declare, with paths from the application's root. */
    static Set<String> declaredRoutes() {
        Set<String> routes = new TreeSet<>();
        for (Class<?> type : new TrillWebApplication().getClasses()) {
            if (Resource.class.isAssignableFrom(type)) {
                collect(org.glassfish.jersey.server.model.Resource.from(type), "", routes);
            }
        }
        return routes;
    }

    private static void collect(
            org.glassfish.jersey.server.model.Resource resource,
            String parent,
            Set<String> routes) {
        String path = parent.isEmpty() ? resource.getPath() : parent + "/" + resource.getPath();
        for (ResourceMethod method : resource.getResourceMethods()) {
            routes.add(method.getHttpMethod() + " /" + path);
        }
        resource.getChildResources().forEach(child -> collect(child, path, routes));
    }
}
