package org.onosproject.trill.dataplane.spi;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.core.plan.Tally;

/** What one plan entry needs in a switch. Entries may share a rule or group, if it is identical. */
@Value.Immutable
public interface Rules {
    /**
     * Each group's ID is derived from its content or purpose. A group that refers to other groups
     * comes after them in the list.
     */
    ImmutableList<GroupDescription> groups();

    ImmutableList<FlowRule> flows();

    /** For a local station, the rules among {@link #flows} that count the frames that it sends. */
    ImmutableList<FlowRule> activity();

    /**
     * For a rule among {@link #flows}, those that must be in the switch for as long as it is: its
     * exceptions, and the rules that it leads to.
     */
    ImmutableListMultimap<FlowRule, FlowRule> needs();

    /** The rules among {@link #flows} that drop every frame that they match, for a limit. */
    ImmutableMap<FlowRule, Limit> drops();

    /**
     * What the counters of rules among {@link #flows} count as. A rule inherits the counter of one
     * that it replaces, so rules that count unlike things must differ in their match or priority.
     */
    ImmutableMap<FlowRule, Tally> tallies();

    /** The rules among {@link #flows} that a gate needs before it opens. */
    ImmutableSet<FlowRule> early();

    /** The rules among {@link #flows} that must not be there before the others. */
    ImmutableSet<FlowRule> late();
}
