package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.net.PercentEscaper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.ImmutableViewRevisions;

/**
 * Damages each part of a valid request to every route. The answer must be a success or a problem
 * document that names the cause, and never 500. {@code -Dseed=N} chooses other random damage.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BadInputTest {
    private static final long SEED = Long.getLong("seed", 1);
    private static final int DAMAGED_BODIES = 300;
    private static final PercentEscaper ESCAPER = new PercentEscaper(":-.", false);

    /** A key or a value in JSON, also inside the escaped documents that a backup holds. */
    private static final Pattern TOKEN = Pattern.compile("\\\\*\"[^\"\\\\]*\\\\*\"|[\\w.]+");

    private static final List<String> TEXTS =
            split(
                    "| |0|-1|1.5|4095|65536|2147483647|2147483648|99999999999999999999|1e999|NaN"
                            + "|Infinity|0x|0xffffffffffffffff|null|true|%|%s|%n|a/b|a\\b|\0|\r\n"
                            + "|\u202e|\u0663|\ud83d\ude00|of:|of:0|of:zz|of:a|of:a/|of:a/-1|of:a/3"
                            + "|of:a/LOCAL|of:a/4294967295|a:b/c/1|a://|a:@/1|4096.0|0.0|vlan:0|vlan:5"
                            + "|9-1|1-4094|,|ff:ff:ff:ff:ff:ff|"
                            + "9".repeat(3000));

    /** Percent-encoding that is not UTF-8, and characters that have a meaning in URLs. */
    private static final List<String> ENCODED = split("%ff|%c0%af|%ed%a0%80|%252F|a;b=c|+|=|&&");

    private static final List<String> JSON_VALUES =
            split(
                    "null|true|[]|{}|[null]|[[]]|{\"\":null}|-1|0|1.5|1e999|-1e-999|NaN|01"
                            + "|99999999999999999999999|\"\\ud800\"|\"\\u0000\"|\"\\x\"");

    private static final List<String> HEADERS =
            split(
                    "Accept|Accept-Charset|Accept-Encoding|Accept-Language|Content-Encoding"
                            + "|Content-Language|Content-Length|Content-Type|Cookie|Date|If-Match"
                            + "|If-Modified-Since|If-None-Match|Last-Event-ID|Origin|Range|Sec-Fetch-Site");
    private static final List<String> HEADER_VALUES =
            split("|\"|W/|;;=|-1|3000000000|text/xml|a/b;q=x|*/json;charset=none|$Version=x");

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);
    private final OpenApi api = new OpenApi(server);
    private StoredConfig initial;

    private static List<String> split(String alternatives) {
        return Splitter.on('|').splitToList(alternatives);
    }

    Set<String> routes() {
        return api.operations().keySet();
    }

    Stream<String> routesWithBodies() {
        return routes().stream().filter(route -> api.operations().get(route).has("requestBody"));
    }

    @BeforeEach
    void configure() {
        assertThat(server.send("PUT campus", SampleRequests.CAMPUS).status).isEqualTo(200);
        initial = campus.stored;
    }

    private String body(String route) {
        return SampleRequests.body(route, server).replace('\'', '"');
    }

    /** Sends a request, checks the answer, and undoes any change. Returns the status. */
    private int send(String line, byte[] body, String... headers) {
        // A stream of views takes this, and then ends.
        campus.revisions.clear();
        campus.revisions.add(ImmutableViewRevisions.builder().leader("a").term(1).build());
        Server.Answer answer = server.as("admin", line, body, headers);
        String request =
                String.join(
                        " ",
                        "seed " + SEED,
                        Ascii.truncate(line, 200, "..."),
                        Arrays.toString(headers),
                        Ascii.truncate(new String(body, UTF_8), 2000, "..."));
        assertThat(answer.status).as("%s", request).isLessThan(500);
        if (answer.status >= 400) {
            assertThat(answer.header("Content-Type"))
                    .as("%s", request)
                    .isEqualTo("application/problem+json");
            assertThat(answer.json().path("detail").textValue())
                    .as("%s", request)
                    .isNotBlank()
                    .doesNotStartWith("HTTP ");
        }
        if (!campus.stored.equals(initial)) {
            // A tenant that conflicts is stored as FAILED. No other refusal stores anything.
            assertThat(answer.status).as("%s", request).isIn(200, 409);
            for (String view : List.of("GET campus", "GET tenants", "GET config/ports/of:a/3")) {
                assertThat(server.send(view).status).as("%s", request).isEqualTo(200);
            }
            campus.stored = initial;
        }
        return answer.status;
    }

    private static List<String> urlValues() {
        List<String> values = new ArrayList<>(ENCODED);
        TEXTS.forEach(text -> values.add(ESCAPER.escape(text)));
        return values;
    }

    @ParameterizedTest
    @MethodSource("routes")
    void badUrls(String route) {
        byte[] body = body(route).getBytes(UTF_8);
        Matcher segment = OpenApi.PATH_PARAMETER.matcher(route);
        while (segment.find()) {
            for (String value : urlValues()) {
                send(SampleRequests.line(route.replace(segment.group(), value)), body);
            }
        }
        String line = SampleRequests.line(route);
        for (String name : api.queryParameters(api.operations().get(route))) {
            String start = line.replace("?" + name + "=of:a/3", "");
            String prefix = start + (start.contains("?") ? "&" : "?") + name + "=";
            urlValues().forEach(value -> send(prefix + value, body));
            assertThat(send(prefix + "1&" + name + "=1", body))
                    .as(prefix)
                    .isEqualTo(name.equals("metadata") ? 200 : 400);
        }
        for (String query : split("?|?=|?=1|?&|?%ff=1|?a[0]=1|;a=b|/|/x")) {
            send(OpenApi.sample(route) + query, body);
        }
    }

    @ParameterizedTest
    @MethodSource("routes")
    void badHeaders(String route) {
        byte[] body = body(route).getBytes(UTF_8);
        for (String header : HEADERS) {
            HEADER_VALUES.forEach(value -> send(SampleRequests.line(route), body, header, value));
        }
    }

    @ParameterizedTest
    @MethodSource("routesWithBodies")
    void bodiesThatAreNeverValid(String route) {
        String line = SampleRequests.line(route);
        String valid = body(route);
        List<String> bodies = new ArrayList<>(split("| |1|[]|\"a\"|{|{}{}|a=b|<a/>"));
        bodies.add("[".repeat(100_000));
        bodies.add("{\"a\":".repeat(100_000) + "1" + "}".repeat(100_000));
        bodies.add(valid.substring(0, valid.length() - 1) + "," + valid.substring(1));
        for (String body : bodies) {
            assertThat(send(line, body.getBytes(UTF_8)))
                    .as(Ascii.truncate(body, 100, "..."))
                    .isEqualTo(400);
        }
        byte[] notUtf8 = valid.getBytes(UTF_8);
        notUtf8[3] = (byte) 0xFF;
        assertThat(send(line, notUtf8)).isEqualTo(400);
    }

    @ParameterizedTest
    @MethodSource("routesWithBodies")
    void randomlyDamagedBodies(String route) {
        String line = SampleRequests.line(route);
        String valid = body(route);
        assertThat(send(line, valid.getBytes(UTF_8))).isEqualTo(200);
        JSON_VALUES.forEach(value -> send(line, value.getBytes(UTF_8)));

        Random random = new Random(SEED);
        for (int i = 0; i < DAMAGED_BODIES; i++) {
            String damaged = replaceToken(valid, random);
            send(line + (i % 4 == 0 ? "?dryRun" : ""), damaged.getBytes(UTF_8));

            byte[] bytes = valid.getBytes(UTF_8);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            send(line, bytes);
        }
    }

    /** Puts a value of any type in place of one key or value. */
    private static String replaceToken(String json, Random random) {
        MatchResult token = pick(TOKEN.matcher(json).results().collect(toImmutableList()), random);
        String value =
                random.nextBoolean()
                        ? pick(JSON_VALUES, random)
                        : Json.tree(pick(TEXTS, random)).toString();
        if (token.group().startsWith("\\")) {
            value = value.replace("\\", "\\\\").replace("\"", "\\\"");
        }
        return json.substring(0, token.start()) + value + json.substring(token.end());
    }

    private static <T> T pick(List<T> all, Random random) {
        return all.get(random.nextInt(all.size()));
    }
}
