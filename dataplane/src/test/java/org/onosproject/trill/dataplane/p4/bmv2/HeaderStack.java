package org.onosproject.trill.dataplane.p4.bmv2;

import java.util.List;

/** A stack of headers, with the semantics of P4_16. */
final class HeaderStack {
    private final List<Header> elements;

    /** The index of the element that the parser fills next. */
    private final Field next;

    HeaderStack(List<Header> elements, int slot) {
        this.elements = elements;
        next = new Field("next", slot, Integer.SIZE);
    }

    void extract(PacketState packet) {
        int index = next.asInt(packet);
        if (index == elements.size()) {
            throw new Parser.Rejection("StackOutOfBounds");
        }
        elements.get(index).extract(packet);
        next.set(packet, index + 1L);
    }

    void pop(PacketState packet, int count) {
        next.set(packet, Math.max(0, next.asInt(packet) - count));
        for (int i = 0; i < elements.size(); i++) {
            if (i + count < elements.size()) {
                elements.get(i).assign(packet, elements.get(i + count));
            } else {
                elements.get(i).valid.set(packet, 0);
            }
        }
    }
}
