package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Collections2;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;

/** A trunk in one direction, or a way through foreign RBridges from one of our ports to another. */
@Tuple
@Value.Immutable
public interface Crossing {
    ConnectPoint out();

    ConnectPoint in();

    /** Foreign RBridges lie between the two ports. They report no frame. */
    @Value.Default
    @Value.Parameter(false)
    default boolean foreign() {
        return false;
    }

    /**
     * Makes one crossing of each way that leads from one of our switches through foreign RBridges
     * to another.
     */
    static Set<Crossing> betweenOwn(Collection<Crossing> hops, Predicate<DeviceId> isOwn) {
        List<Crossing> ofForeign =
                hops.stream().filter(hop -> !isOwn.test(hop.sender())).collect(toImmutableList());
        Set<Crossing> joined = new LinkedHashSet<>();
        for (Crossing hop : Collections2.filter(hops, each -> isOwn.test(each.sender()))) {
            if (isOwn.test(hop.receiver())) {
                joined.add(hop);
            } else {
                Set<DeviceId> beyond = Search.downstream(hop.receiver(), ofForeign);
                ofForeign.stream()
                        .filter(
                                last ->
                                        beyond.contains(last.sender())
                                                && isOwn.test(last.receiver()))
                        .forEach(
                                last ->
                                        joined.add(
                                                ImmutableCrossing.of(hop.out(), last.in())
                                                        .withForeign(true)));
            }
        }
        return joined;
    }

    default DeviceId sender() {
        return out().deviceId();
    }

    default DeviceId receiver() {
        return in().deviceId();
    }
}
