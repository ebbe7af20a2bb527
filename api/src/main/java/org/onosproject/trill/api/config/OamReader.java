package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.VerifyRequest;

/**
 * Reads what a user asks of a ping, or of a check of a tree. Each error goes to the field's {@link
 * ValidationErrors}.
 */
public final class OamReader {
    private OamReader() {}

    /** Each of "from" and "to" is a switch or a port, and "to" may also be a MAC address. */
    public static PingRequest ping(Field body) {
        ImmutablePingRequest.Builder request = ImmutablePingRequest.builder();
        body.required().expectObject();
        body.get("from")
                .required()
                .as(
                        text ->
                                isPort(text)
                                        ? request.fromPort(Values.port(text))
                                        : request.fromSwitch(Values.device(text)));
        Field destination = body.get("destination");
        destination.as(Values::mac).ifPresent(request::destination);
        body.get("to").required().as(text -> target(text, destination.isPresent(), request));
        body.get("vlan").as(Values::vlan).ifPresent(request::vlan);
        body.get("toVlan").as(Values::vlan).ifPresent(request::toVlan);
        body.get("source").as(Values::mac).ifPresent(request::source);
        body.get("protocol")
                .as(Values.word(PingRequest.Protocol.class))
                .ifPresent(request::protocol);
        body.get("sourcePort")
                .as(Values.whole(0, ConfigReader.MAX_16_BITS))
                .ifPresent(request::sourcePort);
        body.get("destinationPort")
                .as(Values.whole(0, ConfigReader.MAX_16_BITS))
                .ifPresent(request::destinationPort);
        body.get("priority")
                .as(Values.whole(0, PortReader.MAX_PRIORITY))
                .ifPresent(request::priority);
        size(body).ifPresent(request::size);
        body.get("count").as(Values.whole(1, PingRequest.MAX_COUNT)).ifPresent(request::count);
        body.get("allPaths").as(Values::flag).ifPresent(request::allPaths);
        body.refuseUnknownKeys();
        return request.build();
    }

    public static VerifyRequest verify(Field body) {
        ImmutableVerifyRequest.Builder request = ImmutableVerifyRequest.builder();
        body.required().expectObject();
        body.get("label").asLabels(Label::parse).ifPresent(request::label);
        body.get("tenant").asVerbatim(name -> name).ifPresent(request::tenant);
        body.get("from").as(Values::port).ifPresent(request::fromPort);
        body.get("vlan").as(Values::vlan).ifPresent(request::vlan);
        body.get("destination").as(Values::mac).ifPresent(request::destination);
        size(body).ifPresent(request::size);
        body.refuseUnknownKeys();
        return request.build();
    }

    private static Optional<Integer> size(Field body) {
        return body.get("size").as(Values.whole(PingRequest.MIN_SIZE, PingRequest.MAX_SIZE));
    }

    private static ImmutablePingRequest.Builder target(
            String text, boolean hasDestination, ImmutablePingRequest.Builder request) {
        if (isPort(text)) {
            return request.toPort(Values.port(text));
        }
        MacAddress station;
        try {
            station = Values.mac(text);
        } catch (IllegalArgumentException notAnAddress) {
            return request.toSwitch(Values.device(text));
        }
        checkArgument(
                !hasDestination,
                "give the MAC address here or as the destination, but not in both");
        return request.destination(station);
    }

    private static boolean isPort(String text) {
        return text.contains("/");
    }
}
