package org.onosproject.trill.api;

import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;

/**
 * Tests paths with real frames, which no station receives. OAM stands for operations,
 * administration and maintenance. Each call blocks for a few seconds at most. It throws an
 * IllegalArgumentException that names a bad field, and {@link BusyException} if too many tests are
 * running.
 */
public interface CampusOam {
    default PingView ping(PingRequest request) {
        throw new UnsupportedOperationException("this service sends no frames");
    }

    default VerifyView verify(VerifyRequest request) {
        throw new UnsupportedOperationException("this service sends no frames");
    }
}
