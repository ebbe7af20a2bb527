package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;

/** One port's state towards the foreign RBridges with which it exchanges TRILL Data. */
public final class PeeringEnd {
    private final Port port;
    private final Map<MacAddress, MtuTest> tests = new HashMap<>();
    private List<ExternalNeighbor> accepted = List.of();
    private List<ExternalNeighbor> reported = List.of();
    private @Nullable PendingAck pendingAck;
    private @Nullable String fault;

    PeeringEnd(Port port) {
        this.port = port;
    }

    /** Starts a test for each of these two-way neighbours that has none, and ends all others. */
    public void test(Set<MacAddress> neighbours) {
        tests.keySet().retainAll(neighbours);
        neighbours.forEach(
                mac -> tests.computeIfAbsent(mac, absent -> new MtuTest(port.rbridge().time())));
    }

    public Map<MacAddress, MtuTest> tests() {
        return Collections.unmodifiableMap(tests);
    }

    public Optional<MtuTest> testOf(MacAddress neighbour) {
        return Optional.ofNullable(tests.get(neighbour));
    }

    /** The addresses from which the plan accepts TRILL Data here. */
    public Set<MacAddress> accepts() {
        return accepted.stream().map(ExternalNeighbor::mac).collect(toImmutableSet());
    }

    public void accept(List<ExternalNeighbor> neighbours) {
        Set<MacAddress> before = accepts();
        accepted = List.copyOf(neighbours);
        if (!accepts().equals(before)) {
            pendingAck = port.rbridge().pendingAck();
        }
    }

    /** Whether the switch has confirmed which addresses it accepts. */
    public boolean isConfirmed() {
        return pendingAck == null;
    }

    /** Returns true if the switch has just confirmed that. */
    public boolean collectAck() {
        boolean confirmed = pendingAck != null && pendingAck.isConfirmed();
        if (confirmed) {
            pendingAck = null;
        }
        return confirmed;
    }

    /**
     * The accepted neighbours that may be announced: those for which the switch is known to be
     * ready.
     */
    public List<ExternalNeighbor> ready() {
        return accepted.stream()
                .filter(each -> isConfirmed() || reports(each.mac()))
                .collect(toImmutableList());
    }

    /** The adjacencies that our LSPs announce, and that routes and trees may use. */
    public List<ExternalNeighbor> reported() {
        return reported;
    }

    public boolean reports(MacAddress neighbour) {
        return reported.stream().anyMatch(each -> each.mac().equals(neighbour));
    }

    public void report(List<ExternalNeighbor> neighbours) {
        reported = neighbours;
    }

    public boolean isAdmitted() {
        return !reported.isEmpty();
    }

    /** Takes over the adjacencies that an earlier leader had in use. */
    public void resume(List<ExternalNeighbor> neighbours) {
        for (ExternalNeighbor each : neighbours) {
            MtuTest test = new MtuTest(Long.MIN_VALUE / 2);
            test.answered(MtuTest.MINIMUM, MtuTest.MINIMUM);
            tests.put(each.mac(), test);
        }
        accepted = neighbours;
        reported = neighbours;
    }

    /** Why the port reports no adjacency, whatever its neighbours do. */
    public Optional<String> fault() {
        return Optional.ofNullable(fault);
    }

    public void setFault(@Nullable String why) {
        fault = why;
    }
}
