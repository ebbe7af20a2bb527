package org.onosproject.trill.core.link;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.packet.AppointedRange;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;

/** Takes what a Hello says: who is on the link, what they claim, and whom their DRB appoints. */
final class HelloReceiver {
    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final Agenda agenda;
    private final Inhibition inhibition;

    HelloReceiver(
            Context context,
            RBridges rbridges,
            Signer signer,
            Agenda agenda,
            Inhibition inhibition) {
        this.context = context;
        this.rbridges = rbridges;
        this.signer = signer;
        this.agenda = agenda;
        this.inhibition = inhibition;
    }

    Outcome receive(Port port, EthernetFrame frame) throws MalformedFrameException {
        Hello hello = HelloCodec.decode(frame.payload());
        Optional<RBridge> ours = rbridges.get(hello.systemId());
        if (ours.isEmpty()) {
            return port.budget().admit(context.now())
                    ? fromForeigner(port, frame, hello)
                    : Outcome.CONTROL_RATE_LIMITED;
        }
        OptionalLong number = signer.verify(hello, frame.payload());
        Port sender = number.isPresent() ? ours.get().port(number.getAsLong()) : null;
        if (sender == null) {
            return port.budget()
                    .charge(
                            context.now(),
                            number.isPresent() ? Outcome.CONTROL_IGNORED : Outcome.HELLO_FORGED);
        }
        noteMapping(port, hello.outerVlan(), port.vlanOf(frame));
        if (sender == port) {
            return port.budget().charge(context.now(), Outcome.HELLO_REFLECTED);
        }
        if (sender.isUp()) {
            agenda.hear(port, sender)
                    .heardOn(hello.outerVlan(), port.vlanOf(frame), context.helloInterval());
        }
        if (context.draftTiming() && sender.rbridge() != port.rbridge()) {
            inhibition.claimed(
                    port,
                    claims(hello, port.vlanOf(frame)),
                    hello.holdingTime(),
                    sender + " claimed it");
        }
        return Outcome.HELLO_OWN;
    }

    private Outcome fromForeigner(Port port, EthernetFrame frame, Hello hello) {
        int vlan = port.vlanOf(frame);
        boolean p2p = port.config().mode() == PortConfig.Mode.P2P;
        if (port.trunk().cablePeer() != null
                || hello.pointToPoint() != p2p
                || frame.source().isMulticast()) {
            return Outcome.CONTROL_IGNORED;
        }
        inhibition.claimed(
                port,
                claims(hello, vlan),
                hello.holdingTime(),
                "the foreign RBridge " + hello.systemId() + " claims it");
        noteMapping(port, hello.outerVlan(), vlan);
        if (!port.config().vlans().contains(vlan)) {
            return Outcome.HELLO_FOREIGN;
        }
        Candidate sender =
                ImmutableCandidate.of(
                        hello.priority(), frame.source(), hello.portId(), hello.systemId().value());
        if (!port.foreigners().hasRoomFor(sender)) {
            return Outcome.TABLE_FULL;
        }
        Optional<Foreigner> before = port.foreigners().find(sender);
        if (before.isEmpty()) {
            port.schedule().trigger();
        }
        Foreigner foreigner = describe(port, sender, hello, vlan, before);
        agenda.revisitIf(port.foreigners().heard(foreigner, port.rbridge().time()), port);
        if (hello.hasAppointments()
                && vlan == hello.designatedVlan()
                && wins(sender, port.link())) {
            takeAppointments(port, sender, hello);
        }
        return Outcome.HELLO_FOREIGN;
    }

    private static Foreigner describe(
            Port port, Candidate sender, Hello hello, int vlan, Optional<Foreigner> before) {
        boolean tells = vlan == hello.designatedVlan() && hello.covers(port.mac());
        return ImmutableForeigner.builder()
                .candidate(sender)
                .nickname(hello.nickname().orElse(null))
                .holdingTime(hello.holdingTime())
                .designatedVlan(hello.designatedVlan())
                .enabledVlans(
                        hello.enabledVlans()
                                .or(() -> before.map(Foreigner::enabledVlans))
                                .orElse(VlanSet.ALL))
                .twoWay(
                        tells
                                ? hello.neighbours().contains(port.mac())
                                : before.map(Foreigner::twoWay).orElse(false))
                .seesMapping(hello.vlanMapping())
                .helloReduction(hello.helloReduction())
                .build();
    }

    private static boolean wins(Candidate sender, Link link) {
        return Stream.concat(
                        link.foreigners().stream().map(Foreigner::candidate),
                        link.ports().stream().filter(Port::isUp).map(Port::candidate))
                .noneMatch(other -> !other.isSamePort(sender) && other.compareTo(sender) > 0);
    }

    /**
     * Section 2.2.1: the Hello's appointments replace all earlier ones, for enabled VLANs alone.
     */
    private void takeAppointments(Port port, Candidate drb, Hello hello) {
        List<Port> siblings = port.link().siblings(port);
        VlanSet granted =
                appointedIn(hello, port.rbridge().nickname()).intersect(Link.enabledOn(siblings));
        siblings.forEach(each -> agenda.revisitIf(each.foreigners().grant(drb, granted), each));
    }

    /**
     * The flag claims the VLAN it was sent on and the one it arrived on; the lists are RFC 8139's.
     */
    private static VlanSet claims(Hello hello, int arrivedOn) {
        VlanSet flagged =
                VlanSet.of(
                        IntStream.of(hello.outerVlan(), arrivedOn)
                                .filter(
                                        vlan ->
                                                hello.appointedForwarder()
                                                        && VlanSet.isVlan(vlan)));
        VlanSet selfAppointed =
                hello.nickname().map(own -> appointedIn(hello, own)).orElse(VlanSet.NONE);
        return flagged.union(selfAppointed).union(hello.appointedVlans().orElse(VlanSet.NONE));
    }

    private static VlanSet appointedIn(Hello hello, Nickname appointee) {
        return hello.appointments().stream()
                .filter(range -> range.appointee().equals(appointee))
                .map(AppointedRange::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** A mapping is remembered for two Holding Times (RFC 6325 section 4.4.5). */
    private void noteMapping(Port port, int sentOn, int arrivedOn) {
        if (sentOn != arrivedOn && VlanSet.isVlan(sentOn) && VlanSet.isVlan(arrivedOn)) {
            long until = port.rbridge().time() + 2 * context.holdingTime();
            agenda.revisitIf(port.mappings().seen(VlanSet.of(sentOn, arrivedOn), until), port);
        }
    }
}
