package org.onosproject.trill.web;

import java.io.IOException;
import javax.servlet.ServletOutputStream;
import javax.servlet.WriteListener;
import javax.servlet.http.HttpServletResponse;
import javax.servlet.http.HttpServletResponseWrapper;
import javax.servlet.http.HttpSession;

/**
 * A response that sends nothing more once its session has ended, so that a logout ends a stream.
 */
final class SessionResponse extends HttpServletResponseWrapper {
    private final HttpSession session;

    SessionResponse(HttpServletResponse response, HttpSession session) {
        super(response);
        this.session = session;
    }

    @Override
    public ServletOutputStream getOutputStream() throws IOException {
        ServletOutputStream out = super.getOutputStream();
        return new ServletOutputStream() {
            @Override
            public void write(int value) throws IOException {
                requireSession();
                out.write(value);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                requireSession();
                out.write(bytes, offset, length);
            }

            @Override
            public void flush() throws IOException {
                out.flush();
            }

            @Override
            public void close() throws IOException {
                out.close();
            }

            @Override
            public boolean isReady() {
                return out.isReady();
            }

            @Override
            public void setWriteListener(WriteListener listener) {
                out.setWriteListener(listener);
            }
        };
    }

    /** The servlet API tells that a session has ended only by refusing to read it. */
    private void requireSession() throws IOException {
        try {
            session.getCreationTime();
        } catch (IllegalStateException e) {
            throw new IOException("the session has ended", e);
        }
    }
}
