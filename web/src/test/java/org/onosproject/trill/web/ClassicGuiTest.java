package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import java.net.CookieManager;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.ui.UiExtension;

/** The view and the API under the login of ONOS's GUI, over HTTP. */
@Timeout(Server.HANG_SECONDS)
class ClassicGuiTest {
    private static final String IN_GUI = "/onos/ui/trill/";
    private static final String STANDALONE = "/onos/trill/";
    private static final String TENANT = "{\"endpoints\":[]}";

    private GuiHost host;

    @BeforeEach
    void start() throws Exception {
        host = new GuiHost();
        host.startGui(true);
    }

    @AfterEach
    void stop() throws Exception {
        host.stop();
    }

    /** It keeps cookies. */
    private final class Browser {
        final HttpClient http =
                HttpClient.newBuilder()
                        .version(HttpClient.Version.HTTP_1_1)
                        .proxy(HttpClient.Builder.NO_PROXY)
                        .cookieHandler(new CookieManager())
                        .build();

        HttpResponse<String> send(String method, String path, String body, String... headers)
                throws Exception {
            HttpRequest.Builder request =
                    HttpRequest.newBuilder(host.uri(path))
                            .method(method, HttpRequest.BodyPublishers.ofString(body));
            for (int i = 0; i < headers.length; i += 2) {
                request.header(headers[i], headers[i + 1]);
            }
            return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        }

        HttpResponse<String> get(String path, String... headers) throws Exception {
            return send("GET", path, "", headers);
        }

        /** As the view does it. */
        HttpResponse<String> change(String method, String route, String body) throws Exception {
            return send(method, IN_GUI + "v1/" + route, body, "Origin", host.origin());
        }

        Browser logIn(String user, String password) throws Exception {
            get("/onos/ui/rs/home");
            send(
                    "POST",
                    "/onos/ui/j_security_check",
                    "j_username=" + user + "&j_password=" + password,
                    "Content-Type",
                    "application/x-www-form-urlencoded");
            return this;
        }

        /** The lines of the stream. */
        Iterator<String> follow() throws Exception {
            HttpRequest request = HttpRequest.newBuilder(host.uri(IN_GUI + "v1/stream")).build();
            return http.send(request, HttpResponse.BodyHandlers.ofLines()).body().iterator();
        }
    }

    private Browser as(String user) throws Exception {
        return new Browser().logIn(user, user);
    }

    private static String[] basic(String user) {
        byte[] login = (user + ":" + user).getBytes(UTF_8);
        return new String[] {"Authorization", "Basic " + Base64.getEncoder().encodeToString(login)};
    }

    private static void assertAsksForTheGuiLogin(HttpResponse<String> answer) {
        assertThat(answer.statusCode()).isEqualTo(401);
        assertThat(answer.headers().allValues("WWW-Authenticate")).containsExactly("Form");
        assertThat(answer.body()).contains("not logged in to ONOS's GUI");
    }

    @Test
    void theMenuEntryLeadsToTheViewWithNoSecondLogin() throws Exception {
        UiExtension entry = Iterables.getOnlyElement(host.menu);
        assertThat(Iterables.getOnlyElement(entry.views()).label()).isEqualTo("TRILL Campus");
        String html = new String(entry.resource("trill", "trill.html").readAllBytes(), UTF_8);
        String frame = "/onos/ui/" + html.replaceFirst("(?s).* src=\"([^\"]*)\".*", "$1");

        Browser browser = as("operator");
        HttpResponse<String> page = browser.get(frame);
        assertThat(page.body()).contains("<title>TRILL campus</title>");
        assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
                .contains("frame-ancestors 'self'");
        assertThat(browser.get(frame + "api.js").statusCode()).isEqualTo(200);
        assertThat(browser.get(IN_GUI + "v1/user").body()).contains("\"operator\"", "true");
    }

    @ParameterizedTest
    @CsvSource({"red,red", "a%20b%3B%3F%23%2B%7Bc,a b;?#+{c", "gr%C3%BCn,gr\u00fcn"})
    void aChangeIsRecordedUnderTheLoginOfTheGui(String encoded, String name) throws Exception {
        Browser browser = as("operator");
        browser.change("PUT", "tenants/" + encoded + "?comment=x%26y", TENANT);
        assertThat(browser.get(IN_GUI + "v1/history").body())
                .contains("\"author\":\"operator\"", "\"x&y\"", "[\"" + name + "\"]");
    }

    @Test
    void eachRoleKeepsItsRights() throws Exception {
        Browser viewer = as("guest");
        assertThat(viewer.get(IN_GUI + "v1/status").statusCode()).isEqualTo(200);
        assertThat(viewer.change("PUT", "tenants/red?dryRun=true", TENANT).statusCode())
                .isEqualTo(200);
        assertThat(viewer.change("PUT", "tenants/red", TENANT).body())
                .contains("a change needs the role admin");
        assertThat(viewer.get(IN_GUI + "v1/admin/backup").statusCode()).isEqualTo(403);
        assertThat(as("wire").get(IN_GUI + "v1/status").statusCode()).isEqualTo(403);
        assertThat(as("other").get(IN_GUI + "ui/").statusCode()).isEqualTo(403);
        assertThat(host.campus.stored.version()).isZero();
    }

    @Test
    void nothingIsServedWithoutTheLoginOfTheGui() throws Exception {
        assertAsksForTheGuiLogin(new Browser().get(IN_GUI + "ui/"));
        assertAsksForTheGuiLogin(new Browser().get(IN_GUI + "v1/status", basic("operator")));
        Browser mistaken = new Browser().logIn("operator", "wrong");
        assertAsksForTheGuiLogin(mistaken.change("PUT", "tenants/red", TENANT));
        assertThat(host.campus.stored.version()).isZero();
    }

    @Test
    void theStandalonePageStillTakesOnlyItsOwnLogin() throws Exception {
        Browser browser = as("operator");
        HttpResponse<String> refused = browser.get(STANDALONE + "ui/");
        assertThat(refused.statusCode()).isEqualTo(401);
        assertThat(refused.headers().firstValue("WWW-Authenticate").orElseThrow())
                .startsWithIgnoringCase("Basic");
        assertThat(browser.get(STANDALONE + "v1/user", basic("guest")).body()).contains("guest");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Sec-Fetch-Site cross-site",
                "Sec-Fetch-Site same-site",
                "Origin http://127.0.0.1:1",
                "Origin null"
            })
    void anotherOriginCannotUseTheSession(String line) throws Exception {
        String[] header = Iterables.toArray(Splitter.on(' ').split(line), String.class);
        Browser browser = as("operator");
        for (HttpResponse<String> answer :
                List.of(
                        browser.get(IN_GUI + "v1/status", header),
                        browser.send("PUT", IN_GUI + "v1/tenants/red", TENANT, header))) {
            assertThat(answer.statusCode()).isEqualTo(403);
            assertThat(answer.body()).contains("only the GUI's own pages");
        }
        assertThat(host.campus.stored.version()).isZero();
    }

    @Test
    void aChangeMustNameItsOriginAndATypedAddressOnlyReads() throws Exception {
        Browser browser = as("operator");
        String route = IN_GUI + "v1/admin/remove-rules";
        assertThat(browser.send("POST", route, "").statusCode()).isEqualTo(403);
        assertThat(browser.send("POST", route, "", "Sec-Fetch-Site", "none").statusCode())
                .isEqualTo(403);
        assertThat(host.campus.rulesRemoved).isFalse();
        assertThat(browser.get(IN_GUI + "ui/", "Sec-Fetch-Site", "none").statusCode())
                .isEqualTo(200);
        browser.send("POST", route, "", "Sec-Fetch-Site", "same-origin");
        assertThat(host.campus.rulesRemoved).isTrue();
    }

    @Test
    void aLogoutEndsAccessAndAnOpenStream() throws Exception {
        Browser viewer = as("guest");
        Browser operator = as("operator");
        host.campus.catalog.keepsStreams = true;
        Iterator<String> stream = viewer.follow();
        operator.change("PUT", "tenants/before", TENANT);
        assertThat(Streams.stream(stream).anyMatch(line -> line.contains("before"))).isTrue();

        viewer.get("/onos/ui/rs/logout");
        operator.change("PUT", "tenants/after", TENANT);
        // This reads to the end, and the stream's own timeout is longer than the test's.
        assertThat(stream).toIterable().noneMatch(line -> line.contains("after"));
        assertAsksForTheGuiLogin(viewer.get(IN_GUI + "v1/status"));
    }

    @Test
    void badRequestsGetTheirCause() throws Exception {
        Browser browser = as("operator");
        assertThat(browser.get(IN_GUI + "v1/status", "Content-Type", "/").statusCode())
                .isEqualTo(200);
        for (String path : List.of("../trill/v1/status", "WEB-INF/web.xml", "v1/nothing")) {
            assertThat(browser.get(IN_GUI + path).body()).contains("there is no such route");
        }
    }

    @Test
    void onlyTheClassicGuiGetsAnEntryAlsoAfterASwitch() throws Exception {
        for (boolean classic : List.of(false, true, false)) {
            host.stopGui();
            assertThat(host.menu).isEmpty();
            host.startGui(classic);
            assertThat(host.menu).hasSize(classic ? 1 : 0);
            assertThat(as("operator").get(IN_GUI + "v1/status").statusCode())
                    .isEqualTo(classic ? 200 : 404);
        }
    }

    @Test
    void theGuiAndItsSessionsOutlastARestartOfTheApplication() throws Exception {
        Browser browser = as("operator");
        host.deactivate();
        assertThat(browser.get(IN_GUI + "v1/status").statusCode()).isEqualTo(404);
        assertThat(browser.get("/onos/ui/app/view/topo").body()).isEqualTo("a page of the GUI");
        host.activate();
        assertThat(browser.get(IN_GUI + "v1/status").statusCode()).isEqualTo(200);
    }
}
