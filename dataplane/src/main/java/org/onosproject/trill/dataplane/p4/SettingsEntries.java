package org.onosproject.trill.dataplane.p4;

import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** Tells the program which RBridge it is, and how its profile lays out labels and options. */
final class SettingsEntries {
    /** The queue depth, in frames, that counts as congestion. A queue of BMv2 holds 64. */
    private static final int CONGESTED_DEPTH = 32;

    private SettingsEntries() {}

    static void translate(SwitchSettings settings, Entries entries) {
        Profile profile = settings.profile();
        entries.add(
                Table.RBRIDGE,
                Values.of().with(Field.ALWAYS_ZERO, false),
                Values.of()
                        .with(Field.NICKNAME, settings.nickname())
                        .with(Field.SINGLE_TAG, settings.singleTag())
                        .with(Field.ECN, settings.ecn())
                        .with(Field.FLOW_ID, settings.flowId())
                        .with(Field.SNOOPING, settings.snooping())
                        .with(Field.CONGESTED_DEPTH, CONGESTED_DEPTH)
                        .with(Field.LABEL_ETHERTYPE, profile.labelEthertype())
                        .with(Field.LABELS_LOOK_LIKE_VLANS, profile.labelsLookLikeVlans())
                        .with(Field.TLV_OPTIONS, profile.hasTlvOptions())
                        .with(Field.CRITICAL_HOP_BY_HOP, profile.criticalHopByHopFlags())
                        .with(
                                Field.CRITICAL_INGRESS_TO_EGRESS,
                                profile.criticalIngressToEgressFlags())
                        .with(Field.CRITICAL_CONGESTION, profile.criticalCongestionFlag())
                        .with(Field.ECN_SHIFT, profile.ecnShift())
                        .with(Field.MERGES_ECN, profile.mergesEcn())
                        .with(Field.EARLY_FRAMES, settings.earlyFrames())
                        .passedTo(Action.IDENTIFY));
    }
}
