package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.base.Splitter;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.TraceRequest;

/** Reads what a user asks of a trace. */
public final class TraceReader {
    private TraceReader() {}

    /**
     * Reads the parameters of a trace, and adds each error to the field's {@link ValidationErrors}.
     * The result is empty if the port is bad.
     */
    public static Optional<TraceRequest> read(Field query) {
        ImmutableTraceRequest.Builder request = ImmutableTraceRequest.builder();
        Optional<ConnectPoint> port = query.get("port").required().as(Values::port);
        query.get("vlan").as(Values.whole(VlanSet.NO_VLAN, VlanSet.MAX)).ifPresent(request::vlan);
        query.get("priority")
                .as(Values.whole(0, PortReader.MAX_PRIORITY))
                .ifPresent(request::priority);
        query.get("source").as(Values::mac).ifPresent(request::source);
        query.get("destination").as(Values::mac).ifPresent(request::destination);
        query.get("ethertype").as(Ethertypes::parse).ifPresent(request::ethertype);
        query.get("down").as(TraceReader::ports).ifPresent(request::down);
        return port.map(at -> request.port(at).build());
    }

    private static List<ConnectPoint> ports(String text) {
        // A name in parentheses may have a comma.
        return Splitter.onPattern(",(?![^(]*\\))")
                .trimResults()
                .omitEmptyStrings()
                .splitToList(text)
                .stream()
                .map(Values::port)
                .collect(toImmutableList());
    }
}
