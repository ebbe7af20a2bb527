package org.onosproject.trill.app.agent.p4;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.math.IntMath;
import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.PiCriterion;
import org.onosproject.net.flow.instructions.PiInstruction;
import org.onosproject.net.pi.model.PiActionId;
import org.onosproject.net.pi.model.PiActionParamId;
import org.onosproject.net.pi.model.PiMatchFieldId;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiActionParam;
import org.onosproject.net.pi.runtime.PiExactFieldMatch;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.MatchField;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.config.v1.P4InfoOuterClass.Table;
import p4.v1.P4RuntimeOuterClass.Action;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.FieldMatch;
import p4.v1.P4RuntimeOuterClass.MeterConfig;
import p4.v1.P4RuntimeOuterClass.TableAction;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/**
 * Converts between the pipeline's rules and P4Runtime's table entries. An entry that is read back
 * gives the rule that it was made from, so a new master can keep what it finds.
 */
final class EntryCodec {
    /** The pipeline gives it to every rule, since each table matches exactly. */
    private static final int PRIORITY = 1;

    /** A cookie has the application's ID above this many bits. A new cluster changes that ID. */
    private static final int HASH_BITS = 48;

    private static final long HASH_MASK = (1L << HASH_BITS) - 1;

    /** The parameters of an action that also set its entry's direct meter. */
    private static final PiActionParamId RATE = PiActionParamId.of("rate");

    private static final PiActionParamId BURST = PiActionParamId.of("burst");

    private final ApplicationId application;
    private final DeviceId device;
    private final ImmutableMap<String, Table> tablesByName;
    private final ImmutableMap<Integer, Table> tablesById;
    private final ImmutableMap<String, P4InfoOuterClass.Action> actionsByName;
    private final ImmutableMap<Integer, P4InfoOuterClass.Action> actionsById;
    private final ImmutableSet<Integer> counted;

    EntryCodec(P4Info info, ApplicationId application, DeviceId device) {
        this.application = application;
        this.device = device;
        tablesByName = Maps.uniqueIndex(info.getTablesList(), each -> each.getPreamble().getName());
        tablesById = Maps.uniqueIndex(info.getTablesList(), each -> each.getPreamble().getId());
        actionsByName =
                Maps.uniqueIndex(info.getActionsList(), each -> each.getPreamble().getName());
        actionsById = Maps.uniqueIndex(info.getActionsList(), each -> each.getPreamble().getId());
        counted =
                info.getDirectCountersList().stream()
                        .map(P4InfoOuterClass.DirectCounter::getDirectTableId)
                        .collect(toImmutableSet());
    }

    /** For each table that a controller fills, what reads all its entries with their counters. */
    List<Entity> wildcards() {
        return tablesById.values().stream()
                .filter(table -> !table.getIsConstTable() && table.getMatchFieldsCount() > 0)
                .map(
                        table ->
                                filter(
                                        TableEntry.newBuilder()
                                                .setTableId(table.getPreamble().getId())
                                                .build()))
                .collect(toImmutableList());
    }

    boolean isCounted(TableEntry entry) {
        return counted.contains(entry.getTableId());
    }

    /** What reads the entries with this key, and their counters. */
    Entity filter(TableEntry key) {
        return Entity.newBuilder()
                .setTableEntry(
                        isCounted(key)
                                ? key.toBuilder()
                                        .setCounterData(CounterData.getDefaultInstance())
                                        .build()
                                : key)
                .build();
    }

    /** The entry's table and match alone. */
    TableEntry key(FlowRule rule) {
        Table table = find(tablesByName, rule.table().toString(), "table");
        PiCriterion criterion =
                (PiCriterion) rule.selector().getCriterion(Criterion.Type.PROTOCOL_INDEPENDENT);
        checkArgument(
                criterion != null && criterion.fieldMatches().size() == table.getMatchFieldsCount(),
                "%s does not have the key of its table",
                rule);
        TableEntry.Builder entry = TableEntry.newBuilder().setTableId(table.getPreamble().getId());
        for (MatchField field : table.getMatchFieldsList()) {
            Object match = criterion.fieldMatch(PiMatchFieldId.of(field.getName())).orElse(null);
            checkArgument(
                    match instanceof PiExactFieldMatch,
                    "%s has no exact %s",
                    rule,
                    field.getName());
            entry.addMatchBuilder()
                    .setFieldId(field.getId())
                    .getExactBuilder()
                    .setValue(bytes(((PiExactFieldMatch) match).value(), field.getBitwidth()));
        }
        return entry.build();
    }

    /** It throws an {@link IllegalArgumentException} if the program has no place for the rule. */
    TableEntry encode(FlowRule rule) {
        PiAction call =
                (PiAction)
                        ((PiInstruction)
                                        Iterables.getOnlyElement(
                                                rule.treatment().allInstructions()))
                                .action();
        P4InfoOuterClass.Action declared = find(actionsByName, call.id().id(), "action");
        Map<PiActionParamId, PiActionParam> given =
                Maps.uniqueIndex(call.parameters(), PiActionParam::id);
        checkArgument(
                given.size() == declared.getParamsCount(),
                "%s does not have the parameters of its action",
                rule);
        Action.Builder action = Action.newBuilder().setActionId(declared.getPreamble().getId());
        for (P4InfoOuterClass.Action.Param parameter : declared.getParamsList()) {
            PiActionParam value = given.get(PiActionParamId.of(parameter.getName()));
            checkArgument(value != null, "%s has no %s", rule, parameter.getName());
            action.addParamsBuilder()
                    .setParamId(parameter.getId())
                    .setValue(bytes(value.value(), parameter.getBitwidth()));
        }
        TableEntry.Builder entry =
                key(rule).toBuilder()
                        .setAction(TableAction.newBuilder().setAction(action))
                        .setMetadata(
                                ByteString.copyFrom(
                                        Longs.toByteArray(rule.id().value() & HASH_MASK)));
        PiActionParam rate = given.get(RATE);
        PiActionParam burst = given.get(BURST);
        if (rate != null && burst != null) {
            entry.setMeterConfig(
                    MeterConfig.newBuilder()
                            .setCir(number(rate))
                            .setPir(number(rate))
                            .setCburst(number(burst))
                            .setPburst(number(burst)));
        }
        return entry.build();
    }

    /** Every entry counts as ours, since no other application can write to these tables. */
    FlowRule decode(TableEntry entry) {
        Table table = find(tablesById, entry.getTableId(), "table");
        Map<Integer, FieldMatch> matches =
                Maps.uniqueIndex(entry.getMatchList(), FieldMatch::getFieldId);
        PiCriterion.Builder key = PiCriterion.builder();
        for (MatchField field : table.getMatchFieldsList()) {
            key.matchExact(
                    PiMatchFieldId.of(field.getName()),
                    padded(
                            find(matches, field.getId(), "field").getExact().getValue(),
                            field.getBitwidth()));
        }
        Action action = entry.getAction().getAction();
        P4InfoOuterClass.Action declared = find(actionsById, action.getActionId(), "action");
        Map<Integer, Action.Param> values =
                Maps.uniqueIndex(action.getParamsList(), Action.Param::getParamId);
        PiAction.Builder call =
                PiAction.builder().withId(PiActionId.of(declared.getPreamble().getName()));
        for (P4InfoOuterClass.Action.Param parameter : declared.getParamsList()) {
            call.withParameter(
                    new PiActionParam(
                            PiActionParamId.of(parameter.getName()),
                            padded(
                                    find(values, parameter.getId(), "parameter").getValue(),
                                    parameter.getBitwidth())));
        }
        return DefaultFlowRule.builder()
                .withCookie(
                        (long) application.id() << HASH_BITS
                                | (new BigInteger(1, entry.getMetadata().toByteArray()).longValue()
                                        & HASH_MASK))
                .forDevice(device)
                .forTable(PiTableId.of(table.getPreamble().getName()))
                .withPriority(PRIORITY)
                .withSelector(DefaultTrafficSelector.builder().matchPi(key.build()).build())
                .withTreatment(
                        DefaultTrafficTreatment.builder().piTableAction(call.build()).build())
                .makePermanent()
                .build();
    }

    private static <K, V> V find(Map<K, V> map, K key, String what) {
        V found = map.get(key);
        checkArgument(found != null, "there is no %s %s", what, key);
        return found;
    }

    /**
     * A value of another length would be read back as a different rule, and be rewritten for ever.
     */
    private static ByteString bytes(ImmutableByteSequence value, int bits) {
        checkArgument(value.size() == length(bits), "%s is not a value of %s bits", value, bits);
        return ByteString.copyFrom(value.asArray());
    }

    /** A switch may leave out leading zeros. */
    private static byte[] padded(ByteString value, int bits) {
        byte[] bytes = new byte[length(bits)];
        checkArgument(value.size() <= bytes.length, "a value has more than %s bits", bits);
        value.copyTo(bytes, bytes.length - value.size());
        return bytes;
    }

    private static int length(int bits) {
        return IntMath.divide(bits, Byte.SIZE, RoundingMode.CEILING);
    }

    private static long number(PiActionParam parameter) {
        return new BigInteger(1, parameter.value().asArray()).longValueExact();
    }
}
