package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onlab.packet.EthType.EtherType;
import org.onosproject.core.CoreService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.neighbour.NeighbourResolutionService;
import org.onosproject.net.packet.PacketRequest;
import org.onosproject.net.packet.PacketService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/** Finds the applications that ONOS shows as working, although our rules take all their frames. */
public final class ShadowedApplications {
    private static final String ACL = "org.onosproject.acl";

    /** ONOS makes the rules of all intents in this name. */
    private static final String INTENTS = "org.onosproject.net.intent";

    /** ONOS asks for ARP and NDP in this name, for the applications that handle them. */
    private static final String NEIGHBOURS = "org.onosproject.neighbour";

    /** Link discovery works on the campus, and we publish the hosts. */
    private static final String PROVIDERS = "org.onosproject.provider.";

    /**
     * The core's rules are those of all requests for packets. The others have problems of their
     * own.
     */
    private static final ImmutableSet<String> NOT_NAMED =
            ImmutableSet.of(
                    CoreService.CORE_APP_NAME,
                    INTENTS,
                    NEIGHBOURS,
                    OnosChecks.FWD,
                    OnosChecks.PROXYARP);

    private final Predicate<String> isActive;
    private final PacketService packets;
    private final IntentStore intents;
    private final NeighbourResolutionService neighbours;

    /** What has no effect, by application. */
    private volatile Map<String, String> found = Map.of();

    public ShadowedApplications(
            Predicate<String> isActive,
            PacketService packets,
            IntentStore intents,
            NeighbourResolutionService neighbours) {
        this.isActive = isActive;
        this.packets = packets;
        this.intents = intents;
        this.neighbours = neighbours;
    }

    /**
     * Looks again. It blocks.
     *
     * @param switches for each switch that holds our rules, the applications whose rules they
     *     shadow
     * @param allSwitches whether every switch of ONOS is in the campus
     */
    void check(Map<DeviceId, Set<String>> switches, boolean allSwitches) {
        Map<String, String> causes = new TreeMap<>();
        switches.forEach(
                (device, names) ->
                        names.forEach(
                                name ->
                                        causes.putIfAbsent(
                                                name,
                                                "its rules in " + device + " show as added")));
        if (causes.containsKey(INTENTS)) {
            addIntents(switches.keySet(), causes);
        }
        if (!switches.isEmpty()) {
            addRequests(switches.keySet(), causes);
            // It makes no rule until it knows a host's IP address.
            if (allSwitches && isActive.test(ACL)) {
                causes.putIfAbsent(ACL, "it is active");
            }
        }
        causes.keySet().removeIf(name -> NOT_NAMED.contains(name) || name.startsWith(PROVIDERS));
        found = causes;
    }

    private void addIntents(Set<DeviceId> switches, Map<String, String> causes) {
        for (IntentData data : intents.getIntentData(false, 0)) {
            if (data.state() == IntentState.INSTALLED && hasRules(data, switches)) {
                causes.putIfAbsent(
                        data.intent().appId().name(),
                        "its intent " + data.key() + " shows as installed");
            }
        }
    }

    private static boolean hasRules(IntentData data, Set<DeviceId> switches) {
        return Streams.stream(Iterables.filter(data.installables(), FlowRuleIntent.class))
                .flatMap(installable -> installable.flowRules().stream())
                .anyMatch(rule -> switches.contains(rule.deviceId()));
    }

    private void addRequests(Set<DeviceId> switches, Map<String, String> causes) {
        for (PacketRequest request : packets.getRequests()) {
            if (request.deviceId().map(switches::contains).orElse(true)
                    && !isForLinkDiscovery(request)) {
                causes.putIfAbsent(request.appId().name(), "it has asked ONOS for packets");
            }
        }
        neighbours
                .getHandlerRegistrations()
                .forEach(
                        (port, handlers) -> {
                            if (switches.contains(port.deviceId())) {
                                handlers.forEach(
                                        handler ->
                                                causes.putIfAbsent(
                                                        handler.appId().name(),
                                                        "it handles ARP and NDP on " + port));
                            }
                        });
    }

    private static boolean isForLinkDiscovery(PacketRequest request) {
        return Stream.of(EtherType.LLDP, EtherType.BDDP)
                .map(type -> Criteria.matchEthType(type.ethType()))
                .anyMatch(request.selector().criteria()::contains);
    }

    List<Problem> problems(Set<String> ignored) {
        return found.entrySet().stream()
                .filter(each -> !ignored.contains(each.getKey()))
                .map(
                        each ->
                                ProblemCode.APP_SHADOWED.at(
                                        each.getKey(),
                                        each.getValue()
                                                + ", but it has no effect on the campus's switches, where our rules come first"))
                .collect(toImmutableList());
    }
}
