package org.onosproject.trill.app.northbound.shell;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;

/** Numbers as people read them. */
final class Figures {
    private static final String PREFIXES = " kMGTPE";
    private static final MathContext THREE_DIGITS = new MathContext(3, RoundingMode.HALF_EVEN);

    private Figures() {}

    static String counted(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    static String exact(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** Three digits and an SI prefix, such as 12.3M. */
    static String scaled(double value) {
        if (value > 0 && value < 0.01) {
            return "<0.01";
        }
        double rest = value;
        int prefix = 0;
        while (rest >= 999.5 && prefix < PREFIXES.length() - 1) {
            rest /= 1000;
            prefix++;
        }
        BigDecimal digits = new BigDecimal(rest);
        BigDecimal rounded =
                rest < 1 ? digits.setScale(2, RoundingMode.HALF_EVEN) : digits.round(THREE_DIGITS);
        return (rounded.stripTrailingZeros().toPlainString() + PREFIXES.charAt(prefix)).strip();
    }

    static String ago(double seconds) {
        Duration age = Duration.ofSeconds((long) seconds);
        if (age.toDays() > 1) {
            return age.toDays() + " d ago";
        }
        if (age.toHours() > 1) {
            return age.toHours() + " h ago";
        }
        return age.toMinutes() > 1 ? age.toMinutes() + " min ago" : age.toSeconds() + " s ago";
    }
}
