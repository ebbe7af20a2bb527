package org.onosproject.trill.api.config;

import org.jspecify.annotations.Nullable;

/**
 * The limits on tenants. A change is refused if it passes one, or goes further beyond one, so what
 * an earlier release stored stays in force and can be reduced. {@link CampusConfig#maxRules} is the
 * limit for each switch.
 */
public final class TenantLimits {
    public static final int MAX_TENANTS = 120_000;
    public static final int MAX_ENDPOINTS = 400_000;
    public static final int MAX_ENDPOINTS_OF_A_TENANT = 4096;

    /** Each range or pattern is compared with every port. */
    public static final int MAX_RANGES_AND_PATTERNS = 1000;

    /** The size of all tenants' records, in characters of JSON. */
    public static final int MAX_TEXT = 96 << 20;

    /**
     * What an endpoint counts towards its switch's limit. The OpenFlow pipeline has two rules for
     * the gate, four for the label and one for its Y.
     */
    public static final int RULES_OF_AN_ENDPOINT = 7;

    private TenantLimits() {}

    /**
     * Throws {@link InvalidConfigException} if a request lists more tenants than a campus can have.
     */
    public static void checkCount(int tenants) {
        check("tenants", "tenants", 0, tenants, MAX_TENANTS);
    }

    static void check(TenantTable before, TenantTable after) {
        check(before, after.usage, after.document.config.maxRules());
        check(
                "tenants",
                "different ranges and patterns of ports",
                before.claims.rangesAndPatterns(),
                after.claims.rangesAndPatterns(),
                MAX_RANGES_AND_PATTERNS);
    }

    static void check(TenantTable before, TenantUsage after, int maxRules) {
        TenantUsage former = before.usage;
        check("tenants", "tenants", former.tenants, after.tenants, MAX_TENANTS);
        check("tenants", "endpoints", former.endpoints, after.endpoints, MAX_ENDPOINTS);
        check("tenants", "characters of stored tenants", former.text, after.text, MAX_TEXT);
        boolean lowered = maxRules < before.document.config.maxRules();
        after.rules.forEach(
                (device, rules) -> {
                    if (rules > maxRules
                            && (lowered || rules > former.rules.getOrDefault(device, 0L))) {
                        throw new InvalidConfigException(
                                "maxRules",
                                Integer.toString(maxRules),
                                "the tenants' endpoints on "
                                        + device
                                        + " would need "
                                        + rules
                                        + " rules. Put some on other switches, or raise this limit");
                    }
                });
    }

    static void check(@Nullable Tenant before, Tenant after) {
        if (after.endpoints().size() > MAX_ENDPOINTS_OF_A_TENANT) {
            check(
                    Field.path("tenants", after.name()) + ".endpoints",
                    "endpoints of one tenant",
                    before == null ? 0 : before.endpoints().size(),
                    after.endpoints().size(),
                    MAX_ENDPOINTS_OF_A_TENANT);
        }
    }

    private static void check(String path, String what, long before, long after, long limit) {
        if (after > limit && after > before) {
            throw new InvalidConfigException(
                    path,
                    null,
                    "there would be " + after + " " + what + ", and the limit is " + limit);
        }
    }
}
