package org.onosproject.trill.core.link.model;

/** What the other ports of a link can tell about a port whose switch is out of touch. */
public final class PortLiveness {
    private boolean silent;
    private boolean overdue;
    private boolean echoedWhileDown;

    /** Its datapath has answered no echo for a Holding Time. */
    public boolean isSilent() {
        return silent;
    }

    /** Its switch has been out of touch for longer than {@code fenceAfter}. */
    public boolean isOverdue() {
        return overdue;
    }

    public void set(boolean nowSilent, boolean nowOverdue) {
        silent = nowSilent;
        overdue = nowOverdue;
    }

    /** The last that we were told is that the port is down, but it has answered since. */
    public boolean hasEchoedWhileDown() {
        return echoedWhileDown;
    }

    /** Tells whether that is news. */
    public boolean echoed(boolean down) {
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

    public void clear() {
        set(false, false);
        echoedWhileDown = false;
    }
}
