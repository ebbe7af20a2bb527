package org.onosproject.trill.app.northbound.shell;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Pcap;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.MirrorReader;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.CapturedFrame;
import org.onosproject.trill.app.concurrent.ThreadPools;
import org.onosproject.trill.app.concurrent.Threads;

/** Captures frames, and lists them or saves them on this node. */
@Service
@Command(
        scope = "onos",
        name = "trill-capture",
        description = "Lists the frames of a port or an endpoint, or saves them as a pcap file")
public final class CaptureCommand extends TrillCommand {
    private static final long POLL_MILLIS = 100;

    @Argument(name = "port", required = true, description = "Whose frames are copied")
    @Completion(Completers.Ports.class)
    private String port = "";

    @Option(name = "--vlan", description = "Only the frames of the endpoint with this VLAN")
    private @Nullable String vlan;

    @Option(name = "--direction", description = "in, out or both")
    private @Nullable String direction;

    @Option(name = "-c", aliases = "--count", description = "End after this many frames")
    private @Nullable String count;

    @Option(name = "--seconds", description = "End after this time")
    private @Nullable String seconds;

    @Option(name = "-w", aliases = "--write", description = "Save them in a new file on this node")
    private @Nullable String file;

    @Override
    void run() throws CommandException {
        ObjectNode asked =
                JSON.createObjectNode()
                        .put("port", port)
                        .put("vlan", vlan)
                        .put("direction", direction)
                        .put("count", count)
                        .put("seconds", seconds);
        Optional<CaptureRequest> request =
                MirrorReader.readCapture(new Field("", asked, errors()), login());
        errors().check();
        if (file != null) {
            save(request.orElseThrow(), Path.of(file).toAbsolutePath());
            return;
        }
        List<CapturedFrame> frames = capture(request.orElseThrow());
        Tables.printLines(Lists.transform(frames, FrameText::of));
        System.out.println(Figures.counted(frames.size(), "frame") + " captured");
    }

    /** The file must be new, so that a slip cannot overwrite one of ONOS's own. */
    private void save(CaptureRequest request, Path path) throws CommandException {
        try {
            Files.createFile(
                    path,
                    PosixFilePermissions.asFileAttribute(
                            PosixFilePermissions.fromString("rw-------")));
            List<CapturedFrame> frames;
            try {
                frames = capture(request);
                Files.write(path, Pcap.ofCaptured(frames));
            } catch (CommandException | IOException | RuntimeException e) {
                Files.delete(path);
                throw e;
            }
            System.out.println(Figures.counted(frames.size(), "frame") + " captured in " + path);
        } catch (FileAlreadyExistsException e) {
            throw new CommandException(path + " exists already: give a new file");
        } catch (NoSuchFileException e) {
            throw new CommandException("cannot write " + path + ": this node has no such folder");
        } catch (AccessDeniedException e) {
            throw new CommandException("cannot write " + path + ": ONOS lacks the permission");
        } catch (IOException e) {
            throw new CommandException("cannot write " + path + ": " + e.getMessage());
        }
    }

    private List<CapturedFrame> capture(CaptureRequest request) throws CommandException {
        CaptureView capture = trill().startCapture(request);
        try (ThreadPools threads = new ThreadPools()) {
            capture = follow(capture, CaptureView.State.STARTING, threads);
            if (capture.state() != CaptureView.State.FAILED) {
                System.out.println(Names.printable("Capturing on " + port));
                System.out.flush();
            }
            capture = follow(capture, CaptureView.State.RUNNING, threads);
        } finally {
            trill().endCapture(capture.id());
        }
        if (capture.state() == CaptureView.State.FAILED) {
            throw new CommandException(Names.printable(requireNonNull(capture.cause())));
        }
        if (capture.limited()) {
            System.out.println("Frames came so fast that the switch may have left some out");
        }
        return capture.frames();
    }

    /** Waits until the capture has left a state. */
    private static CaptureView follow(CaptureView from, CaptureView.State state, Threads threads) {
        CaptureView capture = from;
        while (capture.state() == state) {
            CompletableFuture<Boolean> due = new CompletableFuture<>();
            threads.after(POLL_MILLIS, () -> due.complete(true));
            threads.await(due);
            capture = trill().capture(capture.id());
        }
        return capture;
    }
}
