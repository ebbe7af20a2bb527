package org.onosproject.trill.core.campus;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.IpAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.link.model.TokenBucket;

/** The bindings of one label, with the label's own bounds. */
final class AddressTable {
    static final int PER_ENDPOINT = 4096;
    static final int CHECKS_PER_SECOND = 200;

    static final String INSTALLING = "the label's gates are being installed";
    static final String FOREIGN = "a foreign RBridge serves the label";
    static final String OTHER_QUERIER = "a bridge joins the label to another that suppresses";

    final Label label;
    final TokenBucket checks = new TokenBucket(CHECKS_PER_SECOND, 2 * CHECKS_PER_SECOND);

    /** Why a query might not reach every station of the label. */
    @Nullable String obstacle = INSTALLING;

    /** A check that began up to this time may have missed a station. */
    long voidUpTo;

    long otherQuerierAt = Long.MIN_VALUE;

    private final Map<IpAddress, AddressBinding> leastRecentFirst = new LinkedHashMap<>();
    private final Multiset<Endpoint> counts = HashMultiset.create();

    AddressTable(Label label) {
        this.label = label;
    }

    Optional<AddressBinding> find(IpAddress ip) {
        return Optional.ofNullable(leastRecentFirst.get(ip));
    }

    Collection<AddressBinding> all() {
        return leastRecentFirst.values();
    }

    boolean hasRoom(Endpoint at, int limit) {
        return leastRecentFirst.size() < limit && counts.count(at) < PER_ENDPOINT;
    }

    /** Adds the binding, or restarts its timer. */
    void heard(AddressBinding binding, Endpoint at, long now) {
        if (leastRecentFirst.remove(binding.ip) != null) {
            counts.remove(binding.endpoint);
        }
        binding.announced &= binding.endpoint.equals(at);
        binding.endpoint = at;
        binding.heardAt = now;
        counts.add(at);
        leastRecentFirst.put(binding.ip, binding);
    }

    /** Removes the bindings that have ended, and the oldest of those past the limit. */
    void sweep(Predicate<AddressBinding> ended, int limit) {
        for (Iterator<AddressBinding> each = all().iterator(); each.hasNext(); ) {
            AddressBinding binding = each.next();
            if (leastRecentFirst.size() > limit || ended.test(binding)) {
                counts.remove(binding.endpoint);
                each.remove();
            }
        }
    }
}
