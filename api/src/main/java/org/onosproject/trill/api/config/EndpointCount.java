package org.onosproject.trill.api.config;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.Comparator;

/**
 * Counts a request's endpoints by switch, from the text of their ports alone. That takes much less
 * time than reading the tenants, and is enough to refuse a request that is far past {@link
 * CampusConfig#maxRules}. It refuses none that {@link Catalog#check} would pass.
 */
public final class EndpointCount {
    private final Multiset<String> bySwitch = HashMultiset.create();

    /** Two spellings of one switch count apart, which only makes the estimate lower. */
    public void add(String port) {
        bySwitch.add(port.substring(0, Math.max(0, port.lastIndexOf('/'))));
    }

    /**
     * Throws {@link InvalidConfigException} if these endpoints alone need too many rules.
     *
     * @param maxRules the limit that the request leaves in force
     */
    public void check(Catalog present, int maxRules) {
        Multiset.Entry<String> most =
                bySwitch.entrySet().stream()
                        .max(Comparator.comparingInt(Multiset.Entry::getCount))
                        .orElse(null);
        if (most == null) {
            return;
        }
        long rules = (long) most.getCount() * TenantLimits.RULES_OF_AN_ENDPOINT;
        if (rules > maxRules && rules > mostRulesInForce(present)) {
            throw new InvalidConfigException(
                    "maxRules",
                    Integer.toString(maxRules),
                    "the request's endpoints on "
                            + most.getElement()
                            + " would need at least "
                            + rules
                            + " rules. Put some on other switches, or raise this limit");
        }
    }

    /** What an earlier release or a backup has stored may be past the limit, and may stay so. */
    private static long mostRulesInForce(Catalog present) {
        return present.usage().rules.values().stream().max(Long::compare).orElse(0L);
    }
}
