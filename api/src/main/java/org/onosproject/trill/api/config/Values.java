package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Maps;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/**
 * Parsers of single values as people type them, shared by documents, URLs and commands. Each throws
 * an IllegalArgumentException that says what it expects.
 */
public final class Values {
    static final Pattern PATH_SEGMENT = Pattern.compile("(?!\\.{1,2}$)[^/\\\\%\\p{Cc}\\p{Cf}]+");

    private static final Pattern WHOLE =
            Pattern.compile("([+-]?\\d{1,18})(?:\\.0*)?|0[xX](\\p{XDigit}{1,15})");
    private static final Pattern DECIMAL =
            Pattern.compile("-?\\d{0,12}\\.?\\d{1,24}([eE][+-]?\\d{1,2})?");
    private static final Pattern DEVICE =
            Pattern.compile("[a-z][a-z0-9+.-]{0,31}:[\\w.:/@=+-]{1,200}");
    private static final Pattern OPENFLOW_DEVICE = Pattern.compile("of:\\p{XDigit}{16}");
    private static final Pattern SHORT_OPENFLOW_DEVICE =
            Pattern.compile("of:[1-9a-f]\\p{XDigit}{0,11}");
    private static final Pattern SLASHLESS_SWITCH = Pattern.compile("(?i)of:|[^:/]*/");
    private static final Pattern MAC =
            Pattern.compile(
                    "\\p{XDigit}{1,2}([:-]\\p{XDigit}{1,2}){5}|\\p{XDigit}{4}([.-]\\p{XDigit}{4}){2}"
                            + "|\\p{XDigit}{6}-?\\p{XDigit}{6}");
    private static final CharMatcher DASH =
            CharMatcher.inRange('\u2010', '\u2015').or(CharMatcher.is('\u2212'));

    /** The numbers above this one are OpenFlow's reserved ports. */
    private static final long MAX_PORT = 0xFFFFFF00L;

    /** Thousands of tenants can give one port, which is then parsed once and held once. */
    private static final Cache<String, ConnectPoint> PORTS =
            CacheBuilder.newBuilder().maximumSize(10_000).build();

    private Values() {}

    /** Replaces the spaces and dashes of word processors with plain ones, and trims the text. */
    static String normalize(String text) {
        return DASH.replaceFrom(CharMatcher.whitespace().trimAndCollapseFrom(text, ' '), '-');
    }

    /** A whole number, in decimal or after {@code 0x}. */
    public static Function<String, Integer> whole(int min, int max) {
        return text -> (int) whole(text, min, max, "expected a whole number from %s to %s");
    }

    private static long whole(String text, long min, long max, String expectation) {
        Matcher parts = WHOLE.matcher(text);
        checkArgument(parts.matches(), expectation, min, max);
        long value =
                parts.group(1) != null
                        ? Long.parseLong(parts.group(1))
                        : Long.parseLong(parts.group(2), 16);
        checkArgument(value >= min && value <= max, expectation, min, max);
        return value;
    }

    /** Parses seconds, and rounds them to the millisecond. */
    public static Function<String, Duration> seconds(double min, int max) {
        String least = BigDecimal.valueOf(min).stripTrailingZeros().toPlainString();
        return text -> {
            double value = DECIMAL.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
            checkArgument(
                    value >= min && value <= max, "expected seconds from %s to %s", least, max);
            return Duration.ofMillis(Math.round(value * 1000));
        };
    }

    /** Parses an enum constant from the word that users see. */
    public static <E extends Enum<E>> Function<String, E> word(Class<E> type) {
        return word(type, TrillJson::word);
    }

    /** The same for constants that have a spelling of their own, in lower case. */
    public static <E extends Enum<E>> Function<String, E> word(
            Class<E> type, Function<E, String> spelling) {
        Map<String, E> words = Maps.uniqueIndex(EnumSet.allOf(type), spelling::apply);
        return text -> {
            E constant = words.get(text.toLowerCase(Locale.ROOT));
            if (constant == null) {
                throw new IllegalArgumentException(
                        "unknown word; " + Spelling.hint(text, words.keySet()));
            }
            return constant;
        };
    }

    public static boolean flag(String text) {
        checkArgument(
                text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"),
                "expected true or false");
        return Boolean.parseBoolean(text);
    }

    /** Milliseconds since 1970. */
    public static long instant(String text) {
        return whole(text, 0, Long.MAX_VALUE, "expected milliseconds since 1970, from %s to %s");
    }

    public static int vlan(String text) {
        return (int) whole(text, VlanSet.MIN, VlanSet.MAX, "a VLAN is %s to %s");
    }

    public static Nickname nickname(String text) {
        return Nickname.of((int) whole(text, Nickname.MIN, Nickname.MAX, "a nickname is %s to %s"));
    }

    /** A fine-grained label, and not a plain VLAN. */
    public static Label fineLabel(String text) {
        Label label = Label.parse(text);
        checkArgument(label.isFine(), "a label is \"X.Y\" or a 24-bit number");
        return label;
    }

    /** Parses a device ID, or a switch's name, which {@link SwitchNames} turns into its ID. */
    public static DeviceId device(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        return SwitchNames.isName(name) ? DeviceId.deviceId(name) : deviceId(text);
    }

    /**
     * Parses a device ID. An OpenFlow ID may leave out all its leading zeros, as in {@code of:1}.
     */
    static DeviceId deviceId(String text) {
        String id = text.toLowerCase(Locale.ROOT);
        if (SHORT_OPENFLOW_DEVICE.matcher(id).matches()) {
            return DeviceId.deviceId(
                    "of:" + Strings.padStart(id.substring("of:".length()), 16, '0'));
        }
        checkArgument(
                DEVICE.matcher(id).matches(), "expected a device ID, such as of:0000000000000001");
        checkArgument(
                !id.startsWith("of:") || OPENFLOW_DEVICE.matcher(id).matches(),
                "an OpenFlow device ID has 16 hexadecimal digits, or no leading zero, as in of:1");
        return DeviceId.deviceId(id);
    }

    /**
     * Parses {@code SWITCH/PORT}. The switch is a device ID, a name or a pattern. The port is a
     * {@link PortSelector}, or {@code LOCAL}, which is an OpenFlow bridge's own interface.
     */
    public static ConnectPoint port(String text) {
        ConnectPoint port = PORTS.getIfPresent(text);
        if (port == null) {
            port = parsePort(text);
            PORTS.put(text, port);
        }
        return port;
    }

    private static ConnectPoint parsePort(String text) {
        // The ID of a switch that does not speak OpenFlow may have slashes, and so may a name in
        // parentheses.
        int slash =
                SLASHLESS_SWITCH.matcher(text).lookingAt()
                        ? text.indexOf('/')
                        : text.contains("/(") ? text.indexOf("/(") : text.lastIndexOf('/');
        checkArgument(
                slash > 0, "expected DEVICE/NUMBER or DEVICE/NAME, such as of:1/3 or of:1/vnet0");
        String owner = text.substring(0, slash).strip();
        DeviceId device = Glob.isPattern(owner) ? SwitchNames.parsePattern(owner) : device(owner);
        PortSelector port = PortSelector.parse(text.substring(slash + 1).strip());
        port.checkFits(device);
        return new ConnectPoint(device, port.toPortNumber());
    }

    static long portNumber(String text) {
        return whole(text, 0, MAX_PORT, "a port number is %s to %s, or LOCAL");
    }

    /**
     * Parses a MAC address that is written as six octets, as three or two groups, or as twelve
     * digits.
     */
    public static MacAddress mac(String text) {
        checkArgument(
                MAC.matcher(text).matches(), "expected a MAC address, such as 02:00:00:00:00:01");
        StringBuilder digits = new StringBuilder();
        for (String group : Splitter.on(CharMatcher.anyOf(":-.")).split(text)) {
            digits.append(Strings.padStart(group, 2, '0'));
        }
        return MacAddress.valueOf(Long.parseLong(digits.toString(), 16));
    }
}
