package org.onosproject.trill.core.campus;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.fdb.GroupsRecord;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.ForeignRecord;
import org.onosproject.trill.core.link.LinkCheckpoint;
import org.onosproject.trill.core.link.PortRecord;
import org.onosproject.trill.core.link.RBridgeRecord;
import org.onosproject.trill.core.link.guard.MismatchRecord;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.trunk.TrunkRecord;
import org.onosproject.trill.core.lsdb.ForeignEdge;
import org.onosproject.trill.core.lsdb.LspRecord;
import org.onosproject.trill.core.packet.LspId;

/** Writes the campus's state as JSON records under stable keys, and reads it back. */
final class StateSerializer {
    private static final ObjectMapper JSON =
            TrillJson.mapper()
                    .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES);
    private static final String RBRIDGE = "rbridge/";
    private static final String PORT = "port/";
    private static final String NAME = "name/";
    private static final String NUMBERED = "numbered/";
    private static final String TRUNK = "trunk/";
    private static final String MISMATCH = "mismatch/";
    private static final String FOREIGN = "foreign/";
    private static final String STATION = "station/";
    private static final String FORWARDING = "forwarding/";
    private static final String GROUPS = "groups/";
    private static final String SINGLE_TAG = "singletag/";
    private static final String LSP = "lsp/";

    /** The first release kept the single-tag edges under this prefix, as hints. */
    private static final String EDGE = "edge/";

    private static final String SERVED = "served/";
    private static final int MOST_LOGGED = 100;

    /**
     * The value last written under each key. It saves a write when a link is evaluated and has not
     * changed.
     */
    private final Map<String, Object> written = new HashMap<>();

    private final Map<String, Optional<?>> records = new LinkedHashMap<>();
    private final Map<String, Optional<?>> hints = new LinkedHashMap<>();

    /** The hints that could not be used, each with the reason. */
    private final Map<String, String> discarded = new LinkedHashMap<>();

    /**
     * Reads what was stored. A damaged hint is discarded. A damaged record is refused, because a
     * campus that started without it could open a second gate on a link.
     *
     * @throws IllegalArgumentException with the key of a damaged record
     */
    Snapshot read(Map<String, String> stored) {
        SortedMap<String, String> sorted = new TreeMap<>(stored);
        Snapshot snapshot =
                ImmutableSnapshot.builder()
                        .rbridges(
                                readRecords(
                                        sorted, RBRIDGE, RBridgeRecord.class, StoredValues::check))
                        .ports(readRecords(sorted, PORT, PortRecord.class, StoredValues::check))
                        .names(
                                readRecords(
                                        sorted,
                                        NAME,
                                        PortNameRecord.class,
                                        record -> StoredValues.check(record.port())))
                        .numbered(
                                readRecords(
                                        sorted,
                                        NUMBERED,
                                        NumberedPortRecord.class,
                                        record -> StoredValues.check(record.port())))
                        .trunks(readRecords(sorted, TRUNK, TrunkRecord.class, StoredValues::check))
                        .mismatches(
                                readRecords(
                                        sorted,
                                        MISMATCH,
                                        MismatchRecord.class,
                                        StoredValues::check))
                        .forwarding(
                                readRecords(
                                        sorted, FORWARDING, ForwardingRecord.class, record -> {}))
                        .foreign(
                                readHints(
                                        sorted,
                                        FOREIGN,
                                        ForeignRecord.class,
                                        StoredValues::check,
                                        StateSerializer::key))
                        .stations(
                                readHints(
                                        sorted,
                                        STATION,
                                        StationRecord.class,
                                        StoredValues::check,
                                        StateSerializer::key))
                        .groups(
                                readHints(
                                        sorted,
                                        GROUPS,
                                        GroupsRecord.class,
                                        StoredValues::check,
                                        StateSerializer::key))
                        .served(
                                readHints(
                                        sorted,
                                        SERVED,
                                        ServedPortRecord.class,
                                        record -> StoredValues.check(record.port()),
                                        record -> SERVED + TrillJson.text(record.port())))
                        .edges(readEdges(sorted))
                        .lsps(
                                readHints(
                                        sorted,
                                        LSP,
                                        LspRecord.class,
                                        LspRecord::toLsp,
                                        record -> LSP + record.toLsp().id()))
                        .build();
        written.keySet().removeIf(key -> key.startsWith(STATION));
        return snapshot;
    }

    /** An edge that is stored as a hint becomes a record. */
    private List<ForeignEdge> readEdges(SortedMap<String, String> stored) {
        List<ForeignEdge> edges =
                readHints(
                        stored,
                        EDGE,
                        ForeignEdge.class,
                        StoredValues::check,
                        edge -> EDGE + edge.name());
        replaceAll(hints, EDGE, Map.of());
        edges.addAll(readRecords(stored, SINGLE_TAG, ForeignEdge.class, StoredValues::check));
        return edges;
    }

    private <T> List<T> readRecords(
            SortedMap<String, String> stored, String prefix, Class<T> type, Consumer<T> check) {
        List<T> values = new ArrayList<>();
        under(stored, prefix)
                .forEach(
                        (key, text) -> {
                            try {
                                values.add(parse(key, text, type, check));
                            } catch (IllegalArgumentException e) {
                                throw new IllegalArgumentException(
                                        "the stored record "
                                                + key
                                                + " cannot be read: "
                                                + e.getMessage(),
                                        e);
                            }
                        });
        return values;
    }

    private <T> List<T> readHints(
            SortedMap<String, String> stored,
            String prefix,
            Class<T> type,
            Consumer<T> check,
            Function<T, String> keyOf) {
        List<T> values = new ArrayList<>();
        under(stored, prefix)
                .forEach(
                        (key, text) -> {
                            try {
                                T value = parse(key, text, type, check);
                                String rightKey = keyOf.apply(value);
                                checkArgument(
                                        rightKey.equals(key),
                                        "its content belongs under %s",
                                        rightKey);
                                values.add(value);
                            } catch (IllegalArgumentException e) {
                                discard(key, String.valueOf(e.getMessage()));
                            }
                        });
        return values;
    }

    private static Map<String, String> under(SortedMap<String, String> stored, String prefix) {
        return stored.subMap(prefix, prefix + Character.MAX_VALUE);
    }

    private <T> T parse(String key, String text, Class<T> type, Consumer<T> check) {
        try {
            T value = JSON.readValue(text, type);
            checkArgument(value != null, "it is null");
            check.accept(value);
            written.put(key, value);
            return value;
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(e.getOriginalMessage(), e);
        }
    }

    /** Erases a stored hint that cannot be used. */
    void discard(String key, String reason) {
        written.remove(key);
        hints.put(key, Optional.empty());
        discarded.put(key, reason);
    }

    /**
     * Logs one event for each discarded hint. Past a limit it only counts them, so that they do not
     * fill the event log.
     */
    void logDiscarded(Context context) {
        discarded.entrySet().stream()
                .limit(MOST_LOGGED)
                .forEach(
                        hint ->
                                context.log(
                                        EventView.Kind.LEADER,
                                        "hint-erased",
                                        hint.getKey(),
                                        "this stored hint was skipped and erased: "
                                                + hint.getValue()));
        if (discarded.size() > MOST_LOGGED) {
            context.log(
                    EventView.Kind.LEADER,
                    "hint-erased",
                    "campus",
                    (discarded.size() - MOST_LOGGED)
                            + " more stored hints were skipped and erased");
        }
        discarded.clear();
    }

    static String key(ForeignRecord record) {
        return FOREIGN + TrillJson.text(record.port());
    }

    static String key(StationRecord record) {
        return stationKey(record.label(), record.mac());
    }

    static String key(GroupsRecord record) {
        return groupsKey(record.scope());
    }

    private static String stationKey(Label label, MacAddress mac) {
        return STATION + label + "/" + mac;
    }

    private static String groupsKey(SnoopingDomain domain) {
        return GROUPS + domain.label() + (domain.ipv6() ? "/6" : "/4");
    }

    void rbridges(Collection<RBridge> all) {
        replaceAll(
                records,
                RBRIDGE,
                Maps.uniqueIndex(
                        Lists.transform(List.copyOf(all), LinkCheckpoint::record),
                        record -> record.device().toString()));
    }

    void trunks(Collection<TrunkRecord> all) {
        replaceAll(
                records,
                TRUNK,
                Maps.uniqueIndex(all, trunk -> TrillJson.text(trunk.ends().get(0))));
    }

    void mismatches(Collection<MismatchRecord> all) {
        replaceAll(
                records, MISMATCH, Maps.uniqueIndex(all, record -> TrillJson.text(record.port())));
    }

    void edges(Collection<ForeignEdge> all) {
        replaceAll(records, SINGLE_TAG, Maps.uniqueIndex(all, ForeignEdge::name));
    }

    void lsp(LspId id, Optional<LspRecord> record) {
        write(hints, LSP + id, record);
    }

    void forwarding(Collection<ForwardingRecord> all) {
        replaceAll(
                records, FORWARDING, Maps.uniqueIndex(all, record -> record.device().toString()));
    }

    private void replaceAll(Map<String, Optional<?>> batch, String prefix, Map<String, ?> values) {
        Set<String> names = new TreeSet<>(values.keySet());
        written.keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .forEach(key -> names.add(key.substring(prefix.length())));
        names.forEach(name -> write(batch, prefix + name, Optional.ofNullable(values.get(name))));
    }

    /** Writes a port's records, or erases them if the port is absent. */
    void port(ConnectPoint id, Optional<Port> port) {
        write(records, PORT + TrillJson.text(id), port.map(LinkCheckpoint::record));
        write(hints, FOREIGN + TrillJson.text(id), port.flatMap(LinkCheckpoint::foreignRecord));
    }

    void name(ConnectPoint port, Optional<PortNameRecord> record) {
        write(records, NAME + TrillJson.text(port), record);
    }

    void numbered(ConnectPoint port, Optional<NumberedPortRecord> record) {
        write(records, NUMBERED + TrillJson.text(port), record);
    }

    void served(ConnectPoint port, Optional<ServedPortRecord> record) {
        write(hints, SERVED + TrillJson.text(port), record);
    }

    void station(Label label, MacAddress mac, Optional<StationRecord> record) {
        hints.put(stationKey(label, mac), record);
    }

    void groups(SnoopingDomain domain, Optional<GroupsRecord> record) {
        write(hints, groupsKey(domain), record);
    }

    /** Cancels the write for a station that was only restored from the store. */
    void unchanged(StationRecord record) {
        hints.remove(key(record));
    }

    private void write(Map<String, Optional<?>> batch, String key, Optional<?> value) {
        Object before = value.isPresent() ? written.put(key, value.get()) : written.remove(key);
        if (!Optional.ofNullable(before).equals(value)) {
            batch.put(key, value);
        }
    }

    void drainTo(ImmutableEffects.Builder effects) {
        records.forEach(
                (key, value) -> effects.putRecords(key, value.map(StateSerializer::toJson)));
        hints.forEach((key, value) -> effects.putHints(key, value.map(StateSerializer::toJson)));
        records.clear();
        hints.clear();
    }

    private static String toJson(Object record) {
        try {
            return JSON.writeValueAsString(record);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
