package org.onosproject.trill.core.link.model;

/** What the other ports of a link have observed of a port whose switch is unsynchronized. */
public final class PortLiveness {
    private boolean silent;
    private boolean overdue;
    private boolean echoedWhileDown;

    /** Whether its datapath has answered no echo for a Holding Time. */
    public boolean isSilent() {
        return silent;
    }

    /** Whether its switch has been unsynchronized for longer than {@code fenceAfter}. */
    public boolean isOverdue() {
        return overdue;
    }

    public void set(boolean nowSilent, boolean nowOverdue) {
        silent = nowSilent;
        overdue = nowOverdue;
    }

    /** Whether the port was last reported down, but has answered an echo since. */
    public boolean hasEchoedWhileDown() {
        return echoedWhileDown;
    }

    /** Notes an answer to an echo. Returns true if the state changed. */
    public boolean echoed(boolean down) {
        boolean news = showedLife() || down != echoedWhileDown;
        echoedWhileDown = down;
        return news;
    }

    /** Notes a sign of life. Returns true if the port had been silent. */
    boolean showedLife() {
        boolean news = silent;
        silent = false;
        return news;
    }

    public void clear() {
        set(false, false);
        echoedWhileDown = false;
    }
}
