package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.hash.Hashing;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;

/**
 * What follows the slash where a port is named: a number, a name, a range of numbers or a pattern
 * of names.
 *
 * <p>The API passes all four in a {@link PortNumber}. For all but a number, that is a
 * <em>symbolic</em> one: its name is the selector's text, and its value is a digest of the text, in
 * a range that no switch uses. {@link Values#port} makes one.
 */
public final class PortSelector {
    /** The name of a port whose switch has given none. */
    public static final String NO_NAME = "";

    private static final long SYMBOLIC = 1L << 62;
    private static final int MAX_NAME = 64;

    /** OpenFlow 1.3 has 16 bytes for a port's name, of which the last is zero. */
    private static final int MAX_OPENFLOW_NAME = 15;

    private static final String NUMERAL = "\\d+|0[xX]\\p{XDigit}+";
    private static final Pattern NUMBER = Pattern.compile("[+-]?[\\d.]*|0[xX]\\p{XDigit}*");
    private static final Pattern RANGE = Pattern.compile("(" + NUMERAL + ") ?- ?(" + NUMERAL + ")");
    private static final Pattern PLAIN = Pattern.compile("(?=.*[A-Za-z_*])[\\w.:@+=*-]+");
    private static final Pattern RESERVED =
            Pattern.compile("IN_PORT|TABLE|NORMAL|FLOOD|ALL|CONTROLLER|ANY");

    private enum Kind {
        NUMBER,
        NAME,
        RANGE,
        PATTERN
    }

    private final Kind kind;
    private final PortNumber number;

    /** The name or the pattern. */
    private final String text;

    private final long first;
    private final long last;

    private PortSelector(Kind kind, PortNumber number, String text, long first, long last) {
        this.kind = kind;
        this.number = number;
        this.text = text;
        this.first = first;
        this.last = last;
    }

    public static boolean isSymbolic(PortNumber number) {
        return number.toLong() >= SYMBOLIC;
    }

    /** Whether the port is given in any other way than by a device ID and a number. */
    public static boolean isSymbolic(ConnectPoint port) {
        return isSymbolic(port.port()) || !SwitchNames.isId(port.deviceId());
    }

    /** Whether it can mean several ports, as a range or a pattern of ports or switches can. */
    public static boolean isPlural(ConnectPoint port) {
        Kind kind = of(port.port()).kind;
        return kind == Kind.RANGE || kind == Kind.PATTERN || SwitchNames.isPattern(port.deviceId());
    }

    public static PortSelector of(PortNumber number) {
        return isSymbolic(number) ? parse(number.name()) : numbered(number.toLong());
    }

    /** The selector of the port that has exactly this name. */
    public static PortSelector named(String name) {
        boolean plain =
                PLAIN.matcher(name).matches()
                        && !Glob.isPattern(name)
                        && !isNumeric(name)
                        && !RESERVED.matcher(name).matches();
        return new PortSelector(Kind.NAME, symbolic(plain ? name : "(" + name + ")"), name, 0, 0);
    }

    /** Throws an IllegalArgumentException that says what it expects. */
    static PortSelector parse(String text) {
        if (text.startsWith("(") && text.endsWith(")")) {
            return named(checkName(text.substring(1, text.length() - 1)));
        }
        if (isNumeric(text)) {
            return parseNumeric(text);
        }
        checkArgument(
                !RESERVED.matcher(text).matches(),
                "expected a port number or name. LOCAL is the only reserved port that can be used; write (%s) for a port of that name",
                text);
        checkArgument(
                PLAIN.matcher(text).matches(),
                "expected a port's number or name, a range such as 1-48, or a pattern such as vnet*; "
                        + "write a name in parentheses if it has other characters than letters, digits and _.:@+=-");
        if (!Glob.isPattern(checkName(text))) {
            return named(text);
        }
        String pattern = Glob.canonical(text);
        return new PortSelector(Kind.PATTERN, symbolic(pattern), pattern, 0, 0);
    }

    private static boolean isNumeric(String text) {
        return text.equalsIgnoreCase(PortNumber.LOCAL.toString())
                || NUMBER.matcher(text).matches()
                || RANGE.matcher(text).matches();
    }

    private static PortSelector parseNumeric(String text) {
        if (text.equalsIgnoreCase(PortNumber.LOCAL.toString())) {
            return numbered(PortNumber.LOCAL.toLong());
        }
        Matcher range = RANGE.matcher(text);
        if (!range.matches()) {
            return numbered(Values.portNumber(text));
        }
        long first = Values.portNumber(range.group(1));
        long last = Values.portNumber(range.group(2));
        checkArgument(first <= last, "the range runs backwards");
        return first == last
                ? numbered(first)
                : new PortSelector(Kind.RANGE, symbolic(first + "-" + last), "", first, last);
    }

    private static String checkName(String name) {
        checkArgument(
                !name.isEmpty()
                        && name.length() <= MAX_NAME
                        && CharMatcher.inRange(' ', '~').matchesAllOf(name),
                "a port's name has 1 to %s printable ASCII characters",
                MAX_NAME);
        return name;
    }

    private static PortSelector numbered(long number) {
        return new PortSelector(Kind.NUMBER, PortNumber.portNumber(number), "", number, number);
    }

    private static PortNumber symbolic(String text) {
        long digest = Hashing.sha256().hashString(text, UTF_8).asLong();
        return PortNumber.portNumber(SYMBOLIC | (digest >>> 2), text);
    }

    /** Refuses what can never match a port of this switch, or of the switches of this pattern. */
    void checkFits(DeviceId device) {
        boolean openFlow = device.toString().startsWith("of:");
        checkArgument(
                openFlow || !SwitchNames.hasScheme(device) || !number.equals(PortNumber.LOCAL),
                "only an OpenFlow switch has the port LOCAL");
        int length = kind == Kind.PATTERN ? Glob.literals(text) : text.length();
        checkArgument(
                !openFlow || length <= MAX_OPENFLOW_NAME,
                "OpenFlow reports only the first %s characters of a port's name, so write no more than those",
                MAX_OPENFLOW_NAME);
    }

    public PortNumber toPortNumber() {
        return number;
    }

    boolean isName() {
        return kind == Kind.NAME;
    }

    /** A pattern never matches a bridge's own interface, which is not one of its station ports. */
    public boolean matches(PortNumber port, String name) {
        switch (kind) {
            case NAME:
                return text.equals(name);
            case PATTERN:
                return !port.equals(PortNumber.LOCAL) && Glob.matches(text, name);
            default:
                return first <= port.toLong() && port.toLong() <= last;
        }
    }

    private boolean isByNumber() {
        return kind == Kind.NUMBER || kind == Kind.RANGE;
    }

    /** Whether it matches every port that the other does, whatever numbers and names they have. */
    boolean covers(PortSelector other) {
        if (kind == Kind.PATTERN) {
            return other.isByNumber()
                    ? text.equals("*") && !other.number.equals(PortNumber.LOCAL)
                    : Glob.matches(text, other.text);
        }
        if (isByNumber() && other.isByNumber()) {
            return first <= other.first && other.last <= last;
        }
        return number.equals(other.number);
    }

    /** Whether it is known, without the switch, that both mean some of the same ports. */
    boolean overlaps(PortSelector other) {
        if (isByNumber() && other.isByNumber()) {
            return first <= other.last && other.first <= last;
        }
        return covers(other) || other.covers(this);
    }

    /** Whether both can turn out to mean the same port. */
    boolean mayOverlap(PortSelector other) {
        return overlaps(other)
                || isByNumber() != other.isByNumber()
                || (kind == Kind.PATTERN && other.kind == Kind.PATTERN);
    }

    /**
     * Of two selectors that match a port, the one with the lower value is the more specific.
     * Numbers and names come first, then ranges by their size, then patterns by their literal
     * characters.
     */
    long breadth() {
        return kind == Kind.PATTERN ? Long.MAX_VALUE - Glob.literals(text) : last - first;
    }

    /** The text that {@link Values#port} reads after the slash. */
    @Override
    public String toString() {
        return number.hasName() ? number.name() : number.toString();
    }
}
