package org.onosproject.trill.core.campus;

import com.fasterxml.jackson.core.JsonProcessingException;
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
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.core.fdb.GroupsRecord;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.ForeignRecord;
import org.onosproject.trill.core.link.LinkCheckpoint;
import org.onosproject.trill.core.link.PortRecord;
import org.onosproject.trill.core.link.RBridgeRecord;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.trunk.TrunkRecord;
import org.onosproject.trill.core.lsdb.ForeignEdge;

/** Writes the campus's state as JSON records under stable keys, and reads it back. */
final class StateSerializer {
    private static final ObjectMapper JSON = TrillJson.mapper();
    private static final String RBRIDGE = "rbridge/";
    private static final String PORT = "port/";
    private static final String TRUNK = "trunk/";
    private static final String FOREIGN = "foreign/";
    private static final String STATION = "station/";
    private static final String FORWARDING = "forwarding/";
    private static final String GROUPS = "groups/";
    private static final String EDGE = "edge/";

    /** What was last written, so that a link that is looked at and not changed costs no write. */
    private final Map<String, Object> written = new HashMap<>();

    private final Map<String, Optional<?>> records = new LinkedHashMap<>();
    private final Map<String, Optional<?>> hints = new LinkedHashMap<>();

    /** Reads what was stored. Records that are no longer true will be erased or replaced. */
    Snapshot read(Map<String, String> stored) {
        SortedMap<String, String> sorted = new TreeMap<>(stored);
        Snapshot snapshot =
                ImmutableSnapshot.builder()
                        .rbridges(read(sorted, RBRIDGE, RBridgeRecord.class))
                        .ports(read(sorted, PORT, PortRecord.class))
                        .trunks(read(sorted, TRUNK, TrunkRecord.class))
                        .foreign(read(sorted, FOREIGN, ForeignRecord.class))
                        .stations(read(sorted, STATION, StationRecord.class))
                        .forwarding(read(sorted, FORWARDING, ForwardingRecord.class))
                        .groups(read(sorted, GROUPS, GroupsRecord.class))
                        .edges(read(sorted, EDGE, ForeignEdge.class))
                        .build();
        written.keySet().removeIf(key -> key.startsWith(STATION));
        return snapshot;
    }

    private <T> List<T> read(SortedMap<String, String> stored, String prefix, Class<T> type) {
        List<T> values = new ArrayList<>();
        stored.subMap(prefix, prefix + Character.MAX_VALUE)
                .forEach(
                        (key, text) -> {
                            try {
                                T value = JSON.readValue(text, type);
                                written.put(key, value);
                                values.add(value);
                            } catch (JsonProcessingException e) {
                                throw new IllegalArgumentException(
                                        "the stored record "
                                                + key
                                                + " cannot be read: "
                                                + e.getOriginalMessage(),
                                        e);
                            }
                        });
        return values;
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

    void edges(Collection<ForeignEdge> all) {
        replaceAll(hints, EDGE, Maps.uniqueIndex(all, ForeignEdge::name));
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

    /** With no port, its records are erased. */
    void port(ConnectPoint id, Optional<Port> port) {
        write(records, PORT + TrillJson.text(id), port.map(LinkCheckpoint::record));
        write(hints, FOREIGN + TrillJson.text(id), port.flatMap(LinkCheckpoint::foreignRecord));
    }

    void station(Label label, MacAddress mac, Optional<StationRecord> record) {
        hints.put(STATION + label + "/" + mac, record);
    }

    void groups(SnoopingDomain domain, Optional<GroupsRecord> record) {
        write(hints, GROUPS + domain.label() + (domain.ipv6() ? "/6" : "/4"), record);
    }

    /** Drops the writes of stations that were only read back. */
    void unchanged(StationRecord record) {
        hints.remove(STATION + record.label() + "/" + record.mac());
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
