package org.onosproject.trill.core.link.model;

/** When one port last heard another, by the protocol clocks of both switches. */
final class LastHeard {
    private final RBridge receiver;
    private final RBridge sender;
    private final long receiverTime;
    private final long senderTime;

    LastHeard(Port receiver, Port sender) {
        this.receiver = receiver.rbridge();
        this.sender = sender.rbridge();
        receiverTime = this.receiver.time();
        senderTime = this.sender.time();
    }

    boolean isOlderThan(long age) {
        return receiver.time() - receiverTime > age && sender.time() - senderTime > age;
    }
}
