package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.BaseEncoding;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.Pcap;
import org.onosproject.trill.api.view.CaptureView.State;
import org.onosproject.trill.api.view.ImmutableCaptureView;
import org.onosproject.trill.api.view.ImmutableCapturedFrame;

class MirrorsResourceTest {
    private static final String CAPTURE = "{'port':'of:a/3','seconds':0.1}";
    private static final String MIRROR = "{'port':'of:a/3','to':'of:a/9'}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private static ImmutableCaptureView view(State state) {
        return ImmutableCaptureView.builder().id(1).state(state).cause("no luck").build();
    }

    private void goThrough(State... states) {
        Stream.of(states).map(MirrorsResourceTest::view).forEach(campus.captureStates::add);
    }

    @Test
    void aMirrorIsAPartOfTheConfigurationAndKeepsItsTarget() {
        assertThat(server.send("PUT mirrors/m", MIRROR).status).isEqualTo(400);
        server.send("PUT config/ports/of:a/9", "{'mode':'disabled'}");
        assertThat(server.send("PUT mirrors/m", MIRROR).status).isEqualTo(200);

        assertThat(server.send("PUT mirrors/m", "{}").status).isEqualTo(400);
        assertThat(server.send("DELETE mirrors/M").status).isEqualTo(404);
        assertThat(server.send("DELETE config/ports/of:a/9").at("/errors/0/path"))
                .isEqualTo("mirrors.m.to");
        assertThat(server.send("GET config").at("/mirrors/m/to")).isEqualTo("of:a/9");

        assertThat(server.send("DELETE mirrors/m").status).isEqualTo(200);
        assertThat(server.send("GET config").json().has("mirrors")).isFalse();
    }

    @Test
    void aCaptureIsAFileWithEachFramesTime() {
        goThrough(State.STARTING, State.RUNNING, State.RUNNING);
        campus.captureStates.add(
                view(State.DONE).withFrames(ImmutableCapturedFrame.of(2_001, new byte[] {7, 8})));

        Server.Answer answer = server.send("POST capture", CAPTURE);

        assertThat(answer.header("Content-Type")).isEqualTo(Pcap.MEDIA_TYPE);
        assertThat(BaseEncoding.base16().encode(answer.bytes))
                .isEqualTo(
                        "A1B2C3D40002000400000000000000000000FFFF00000001"
                                + "00000002000003E800000002000000020708");
        assertThat(campus.endedCaptures).containsExactly(1L);
    }

    @Test
    void aCaptureThatCannotStartIsRefusedWithTheCause() {
        goThrough(State.STARTING, State.FAILED);
        Server.Answer answer = server.send("POST capture", CAPTURE);
        assertThat(answer.status).isEqualTo(409);
        assertThat(answer.at("/detail")).isEqualTo("no luck");
        assertThat(campus.endedCaptures).containsExactly(1L);

        campus.failure = new BusyException("one at a time");
        assertThat(server.send("POST capture", CAPTURE).status).isEqualTo(429);
    }

    @Test
    void aCaptureThatIsCutShortLeavesNoValidFile() {
        Stream.generate(() -> State.RUNNING).limit(25).forEach(this::goThrough);
        goThrough(State.FAILED);

        assertThat(server.send("POST capture", CAPTURE).bytes).hasSize(23);
    }

    @ParameterizedTest
    @CsvSource({"count,0", "count,10001", "seconds,61", "vlan,0", "direction,1", "to,1"})
    void aBadFieldOfACaptureIsNamed(String key, int value) {
        Server.Answer answer =
                server.send("POST capture", "{'port':'of:a/3','" + key + "':" + value + "}");

        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.at("/errors/0/path")).isEqualTo(key);
    }
}
