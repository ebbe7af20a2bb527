package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an Ethertype as manuals, headers and packet dumps write it. */
final class Ethertypes {
    private static final ImmutableMap<String, Integer> NAMES =
            ImmutableMap.<String, Integer>builder()
                    .put("ip", 0x0800)
                    .put("ip4", 0x0800)
                    .put("ipv4", 0x0800)
                    .put("arp", 0x0806)
                    .put("wol", 0x0842)
                    .put("wakeonlan", 0x0842)
                    .put("trill", 0x22F3)
                    .put("isis", 0x22F4)
                    .put("l2isis", 0x22F4)
                    .put("rarp", 0x8035)
                    .put("appletalk", 0x809B)
                    .put("atalk", 0x809B)
                    .put("vlan", 0x8100)
                    .put("8021q", 0x8100)
                    .put("dot1q", 0x8100)
                    .put("ipx", 0x8137)
                    .put("ip6", 0x86DD)
                    .put("ipv6", 0x86DD)
                    .put("lacp", 0x8809)
                    .put("slow", 0x8809)
                    .put("mpls", 0x8847)
                    .put("mplsuc", 0x8847)
                    .put("mplsunicast", 0x8847)
                    .put("mplsmc", 0x8848)
                    .put("mplsmulticast", 0x8848)
                    .put("pppoed", 0x8863)
                    .put("pppoediscovery", 0x8863)
                    .put("pppoe", 0x8864)
                    .put("pppoes", 0x8864)
                    .put("pppoesession", 0x8864)
                    .put("eapol", 0x888E)
                    .put("8021x", 0x888E)
                    .put("profinet", 0x8892)
                    .put("aoe", 0x88A2)
                    .put("qinq", 0x88A8)
                    .put("8021ad", 0x88A8)
                    .put("dot1ad", 0x88A8)
                    .put("lldp", 0x88CC)
                    .put("macsec", 0x88E5)
                    .put("ptp", 0x88F7)
                    .put("cfm", 0x8902)
                    .put("fcoe", 0x8906)
                    .put("fip", 0x8914)
                    .put("roce", 0x8915)
                    .put("bddp", 0x8942)
                    .put("nsh", 0x894F)
                    .put("loopback", 0x9000)
                    .build();

    private static final CharMatcher PUNCTUATION = CharMatcher.anyOf(" -_.");
    private static final Pattern CONSTANT = Pattern.compile("^(ethp|ethertype)");
    private static final Pattern NAME_AND_NUMBER = Pattern.compile("(.+?) ?\\(([^()]+)\\)");
    private static final Pattern OCTETS = Pattern.compile("(\\p{XDigit}{2})[ :-](\\p{XDigit}{2})");
    private static final Pattern DIGITS = Pattern.compile("(\\p{XDigit}{3,4})(h?)");

    private Ethertypes() {}

    /** Takes {@code ARP}, {@code ETH_P_ARP}, 0x0806, 0806, 08-06, 2054 or {@code ARP (0x0806)}. */
    static int parse(String text) {
        Matcher both = NAME_AND_NUMBER.matcher(text);
        if (!both.matches()) {
            return single(text);
        }
        int value = single(both.group(2));
        checkArgument(single(both.group(1)) == value, "these are two different Ethertypes");
        return value;
    }

    private static int single(String text) {
        String lower = text.strip().toLowerCase(Locale.ROOT);
        Integer named = NAMES.get(CONSTANT.matcher(PUNCTUATION.removeFrom(lower)).replaceFirst(""));
        if (named != null) {
            return named;
        }
        Matcher octets = OCTETS.matcher(lower);
        if (octets.matches()) {
            return Integer.parseInt(octets.group(1) + octets.group(2), 16);
        }
        Matcher digits = DIGITS.matcher(lower);
        if (digits.matches() && isHexadecimal(digits)) {
            return Integer.parseInt(digits.group(1), 16);
        }
        try {
            return Values.whole(0, ConfigReader.MAX_16_BITS).apply(lower);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "expected a name such as IPv4, ARP, IPv6 or LLDP, or a number up to 0xffff", e);
        }
    }

    /**
     * Bare digits are decimal, unless they begin with 0 or spell a known Ethertype, as 8847 does.
     */
    private static boolean isHexadecimal(Matcher digits) {
        return digits.group().startsWith("0")
                || !CharMatcher.inRange('0', '9').matchesAllOf(digits.group())
                || NAMES.containsValue(Integer.parseInt(digits.group(1), 16));
    }
}
