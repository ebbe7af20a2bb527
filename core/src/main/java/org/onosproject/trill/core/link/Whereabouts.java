package org.onosproject.trill.core.link;

/** What the other ports of a link can tell about a port whose switch is out of touch. */
final class Whereabouts {
    private boolean silent;
    private boolean overdue;
    private boolean echoedWhileDown;

    /** Its datapath has answered no echo for a Holding Time. */
    boolean isSilent() {
        return silent;
    }

    /** Its switch has been out of touch for longer than {@code fenceAfter}. */
    boolean isOverdue() {
        return overdue;
    }

    void set(boolean nowSilent, boolean nowOverdue) {
        silent = nowSilent;
        overdue = nowOverdue;
    }

    /** The last that we were told is that the port is down, but it has answered since. */
    boolean hasEchoedWhileDown() {
        return echoedWhileDown;
    }

    /** Tells whether that is news. */
    boolean echoed(boolean down) {
        boolean news = showedLife() || down != echoedWhileDown;
        echoedWhileDown = down;
        return news;
    }

    /** Tells whether it had been taken for dead. */
    boolean showedLife() {
        boolean news = silent;
        silent = false;
        return news;
    }

    void clear() {
        set(false, false);
        echoedWhileDown = false;
    }
}
