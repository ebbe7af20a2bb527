package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.reflect.Reflection;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.osgi.service.log.LogEntry;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFVersion;

class FailedHandshakesTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:00000023a8000001");
    private static final String MESSAGE =
            "Error while processing message from switch [/127.0.0.1:58748 DPID[00:00:00:23:a8:00:00:01]]state WAIT_METER_FEATURES_REPLY";

    private long now;
    private final FailedHandshakes handshakes = new FailedHandshakes(() -> now);

    /** What ONOS's parser throws at a reply with meter features that is of the wrong length. */
    private static Throwable parseError(OFVersion version, int length) {
        byte[] reply =
                ByteBuffer.allocate(length)
                        .put((byte) version.getWireVersion())
                        .put((byte) 19)
                        .putShort((short) length)
                        .putInt(1)
                        .putShort((short) 11)
                        .array();
        return new IllegalStateException(
                catchThrowable(
                        () ->
                                OFFactories.getGenericReader()
                                        .readFrom(Unpooled.wrappedBuffer(reply))));
    }

    private void log(String message, Throwable error) {
        handshakes.logged(
                Reflection.newProxy(
                        LogEntry.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("getMessage") ? message : error));
    }

    private Set<DeviceId> failing() {
        return handshakes.stillFailing(device -> false);
    }

    @Test
    void aSwitchIsNamedUntilItStopsTrying() {
        log(MESSAGE, parseError(OFVersion.OF_15, 32));
        now += FailedHandshakes.REMEMBERED_FOR;
        assertThat(failing()).containsExactly(DEVICE);

        now++;
        assertThat(failing()).isEmpty();
    }

    @Test
    void oneThatHasConnectedIsNotNamedAgainWhenItLeaves() {
        log(MESSAGE, parseError(OFVersion.OF_15, 32));

        assertThat(handshakes.stillFailing(DEVICE::equals)).isEmpty();
        assertThat(failing()).isEmpty();
    }

    @Test
    void otherErrorsAreNotBlamedOnTheVersion() {
        log(MESSAGE, parseError(OFVersion.OF_13, 40));
        log("A task failed", parseError(OFVersion.OF_15, 32));

        assertThat(failing()).isEmpty();
    }
}
