package org.onosproject.trill.dataplane.openflow;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Iterables;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/**
 * Builds a remote station's rule once for all of a node's switches, in which it differs only by its
 * device and cookie. Any thread may call it.
 */
final class SharedStationRules {
    private static final int APPLICATION_SHIFT = 48;

    private final BiFunction<PlanEntry, Target, Rules> translation;

    /** The switches get a station at about the same time, so the next collection may drop it. */
    private final Cache<PlanEntry, Template> templates =
            CacheBuilder.newBuilder().weakValues().build();

    SharedStationRules(BiFunction<PlanEntry, Target, Rules> translation) {
        this.translation = translation;
    }

    /** Gives what the translation gives, for any entry. */
    Rules translate(PlanEntry entry, Target target) {
        if (!isRemoteStation(entry) || !target.settings().mirrors().isEmpty()) {
            return translation.apply(entry, target);
        }
        Template template = templates.getIfPresent(entry);
        if (template == null) {
            template = new Template(translation.apply(entry, target));
            templates.put(entry, template);
        }
        return template.on(target);
    }

    private static boolean isRemoteStation(PlanEntry entry) {
        if (!(entry instanceof Station)) {
            return false;
        }
        Station station = (Station) entry;
        return station.egressPort().isEmpty() && station.lag() == null && !station.foreign();
    }

    private static final class Template {
        private final ImmutableRules rules;
        private final FlowRule rule;

        /**
         * What ONOS hashes for a cookie, after the device's ID. Writing the match as text takes it
         * longer than all the rest of a rule. With another cookie, an upgrade would write every
         * station again.
         */
        private final byte[] place;

        Template(Rules built) {
            rules = ImmutableRules.copyOf(built);
            rule = Iterables.getOnlyElement(built.flows());
            String match =
                    rule.selector().criteria().stream()
                            .map(Object::toString)
                            .collect(Collectors.joining());
            place =
                    Bytes.concat(
                            match.getBytes(UTF_16LE),
                            Ints.toByteArray(Integer.reverseBytes(rule.priority())),
                            rule.table().toString().getBytes(UTF_16LE));
        }

        Rules on(Target target) {
            int hash =
                    Hashing.murmur3_32()
                            .newHasher()
                            .putUnencodedChars(target.device().toString())
                            .putBytes(place)
                            .hash()
                            .asInt();
            return rules.withFlows(
                    DefaultFlowRule.builder()
                            .forDevice(target.device())
                            .forTable(rule.table())
                            .withPriority(rule.priority())
                            .withSelector(rule.selector())
                            .withTreatment(rule.treatment())
                            .makePermanent()
                            .withCookie(
                                    (long) target.application().id() << APPLICATION_SHIFT
                                            | Integer.toUnsignedLong(hash))
                            .build());
        }
    }
}
