package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.mac;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.towards;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Options;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;
import org.onosproject.trill.dataplane.openflow.TrillFrame;

/** OpenFlow leaves header options to the slow path, so the program is compared with its reader. */
class P4OptionsTest {
    private static final Label LABEL = Label.fine(100, 7);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");

    /** How far a frame gets that must cross one switch, and leave by the next. */
    private enum Outcome {
        DROPPED_IN_TRANSIT,
        DROPPED_AT_EGRESS,
        DELIVERED
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void theSwitchesDropWhatTheSlowPathWouldAndForwardTheRestUnchanged(Profile profile) {
        SimulatedCampus planned = new SimulatedCampus();
        planned.planner.configure(ImmutableCampusConfig.builder().profile(profile).build());
        IntStream.of(1, 2, 3).forEach(nickname -> planned.addSwitch(nickname, false));
        planned.connect(0, 1, false);
        planned.connect(1, 2, false);
        planned.planner.putStation(LABEL, STATION, planned.attach(port(2, 1), 10, true, LABEL));
        planned.install();
        P4Campus campus = new P4Campus(planned).install();
        // It is capable of ECN, so no mark of congestion drops it.
        Packet inner = Packet.ip(STATION, STATION, Packet.IPV4, Packet.UDP, 1, 2);
        inner.payload[1] = 2;

        Random random = new Random(1);
        Set<Outcome> seen = new HashSet<>();
        for (int i = 0; i < 1500; i++) {
            TrillFrame frame = new TrillFrame(Nickname.of(3), Nickname.of(1), LABEL, inner);
            frame.options.addAll(RandomOptions.any(profile, random));
            Packet sent = frame.asTrill(profile, mac(towards(0, 1)), mac(towards(1, 0)));

            Walk walk = campus.send(towards(1, 0), sent);

            Outcome outcome =
                    walk.copies.isEmpty()
                            ? Outcome.DROPPED_IN_TRANSIT
                            : walk.deliveries.isEmpty()
                                    ? Outcome.DROPPED_AT_EGRESS
                                    : Outcome.DELIVERED;
            assertThat(outcome).as("%s", sent).isEqualTo(expected(profile, sent));
            for (Map.Entry<ConnectPoint, Packet> copy : walk.copies) {
                assertThat(TrillFrame.read(copy.getValue(), List.of()).options)
                        .isEqualTo(frame.options);
            }
            for (Map.Entry<ConnectPoint, Packet> delivery : walk.deliveries) {
                assertThat(delivery.getValue().bytes()).hasSameSizeAs(inner.bytes());
            }
            seen.add(outcome);
        }
        assertThat(seen).containsExactlyInAnyOrder(Outcome.values());
    }

    private static Outcome expected(Profile profile, Packet trill) {
        Outcome outcome = Outcome.DROPPED_IN_TRANSIT;
        try {
            Options options = TrillData.parse(profile, trill.payload).options().orElseThrow();
            options.checkHopByHop();
            outcome = Outcome.DROPPED_AT_EGRESS;
            options.checkEgress(true);
            return Outcome.DELIVERED;
        } catch (MalformedFrameException e) {
            return outcome;
        }
    }
}
