package org.onosproject.trill.web;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Stopwatch;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import javax.ws.rs.container.AsyncResponse;
import javax.ws.rs.core.Response;
import org.glassfish.jersey.server.ChunkedOutput;
import org.onosproject.trill.api.CampusMirrors;
import org.onosproject.trill.api.Pcap;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.CaptureView.State;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows one capture, and sends its file to the client. The answer begins when the capture runs.
 *
 * <p>Only a write shows that a client has gone, and a pcap file has no filler. So the file's header
 * is sent a byte at a time while the capture runs. Its last byte is kept back until the capture is
 * done, so that one which is cut short leaves no valid file.
 */
final class CaptureWriter {
    private static final Logger LOG = LoggerFactory.getLogger(CaptureWriter.class);
    private static final long POLL_MILLIS = 100;

    private final CampusMirrors service;
    private final long millis;
    private final byte[] header = Pcap.of(List.of());
    private CaptureView capture;
    private int sent;

    private CaptureWriter(CampusMirrors service, CaptureRequest request) {
        this.service = service;
        millis = request.millis();
        capture = ServiceCalls.withUserInput(() -> service.startCapture(request));
    }

    /** The leader bounds how many captures run, and so how many threads they hold. */
    static void start(
            CampusMirrors service,
            CaptureRequest request,
            Executor threads,
            AsyncResponse response) {
        CaptureWriter writer = new CaptureWriter(service, request);
        threads.execute(() -> writer.answer(response));
    }

    private void answer(AsyncResponse response) {
        try {
            while (capture.state() == State.STARTING) {
                poll();
            }
            checkNotFailed();
        } catch (RuntimeException e) {
            end();
            response.resume(e);
            return;
        }
        try (ChunkedOutput<byte[]> out = new ChunkedOutput<>(byte[].class)) {
            try {
                response.resume(Response.ok(out, Pcap.MEDIA_TYPE).build());
                keepAlive(out);
            } finally {
                end();
            }
            checkNotFailed();
            byte[] file = Pcap.ofCaptured(capture.frames());
            out.write(Arrays.copyOfRange(file, sent, file.length));
        } catch (IOException | RuntimeException e) {
            LOG.info("A capture was cut short: {}", e.getMessage());
        }
    }

    private void keepAlive(ChunkedOutput<byte[]> out) throws IOException {
        Stopwatch running = Stopwatch.createStarted();
        int spare = header.length - 1;
        while (capture.state() == State.RUNNING) {
            if (sent < spare && running.elapsed(TimeUnit.MILLISECONDS) >= millis * sent / spare) {
                out.write(new byte[] {header[sent++]});
            }
            poll();
        }
    }

    private void poll() {
        Uninterruptibles.sleepUninterruptibly(POLL_MILLIS, TimeUnit.MILLISECONDS);
        capture = service.capture(capture.id());
    }

    private void checkNotFailed() {
        if (capture.state() == State.FAILED) {
            throw new ConflictException(requireNonNull(capture.cause()));
        }
    }

    private void end() {
        try {
            service.endCapture(capture.id());
        } catch (RuntimeException e) {
            LOG.debug("The leader was not told that a capture is over, and ends it by itself", e);
        }
    }
}
