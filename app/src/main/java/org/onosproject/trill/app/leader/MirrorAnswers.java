package org.onosproject.trill.app.leader;

import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.cluster.CallHandlers;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.core.campus.Captures;

/** The leader's side of the calls about mirrors and captures. None of them waits. */
final class MirrorAnswers {
    private MirrorAnswers() {}

    static void addTo(CallHandlers calls, LeaderEventLoop loop) {
        calls.on(
                LeaderCall.MIRRORS,
                none -> loop.query(state -> state.campus.mirrors(state.now()).views()));
        calls.on(
                LeaderCall.START_CAPTURE,
                request -> loop.query(state -> captures(state).start(request)));
        calls.on(LeaderCall.CAPTURE, id -> loop.query(state -> follow(state, id)));
        calls.on(
                LeaderCall.END_CAPTURE,
                id ->
                        loop.query(
                                state -> {
                                    captures(state).end(id);
                                    return LeaderCall.None.NONE;
                                }));
    }

    private static Captures captures(LeaderStateView state) {
        return state.campus.mirrors(state.now()).captures();
    }

    /** A switch gives the controller no copies without a meter, and the core cannot know that. */
    private static CaptureView follow(LeaderStateView state, long id) {
        Captures captures = captures(state);
        for (SwitchState each : state.switches.all()) {
            if (each.status.problems().stream()
                    .anyMatch(problem -> problem.code().equals(ProblemCode.NO_METERS.code()))) {
                captures.fail(
                        each.status.device(),
                        each.status.device() + " lacks meters, and a capture needs one");
            }
        }
        return captures.follow(id);
    }
}
