package org.onosproject.trill.onos.cluster;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.pool.KryoPool;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.objenesis.strategy.StdInstantiatorStrategy;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;

/**
 * The form of messages between nodes. It writes our values field by field, so a plan entry can gain
 * an attribute with no change here. Nothing in this form is stored.
 */
final class Codec {
    private static final int FIRST_BUFFER = 1024;

    private final KryoPool pool = new KryoPool.Builder(Codec::newKryo).build();

    byte[] encode(Object message) {
        return pool.run(
                kryo -> {
                    Output out = new Output(FIRST_BUFFER, -1);
                    kryo.writeObject(out, message);
                    return out.toBytes();
                });
    }

    <T> T decode(byte[] bytes, Class<T> type) {
        return pool.run(kryo -> kryo.readObject(new Input(bytes), type));
    }

    private static Kryo newKryo() {
        Kryo kryo = new Kryo();
        kryo.setClassLoader(Codec.class.getClassLoader());
        kryo.setInstantiatorStrategy(new StdInstantiatorStrategy());
        kryo.setReferences(false);
        // Values keep their hash and their derived attributes in transient fields.
        kryo.getFieldSerializerConfig().setSerializeTransient(true);
        as(kryo, DeviceId.class, String.class, DeviceId::toString, DeviceId::deviceId);
        as(kryo, NodeId.class, String.class, NodeId::toString, NodeId::nodeId);
        as(kryo, PortNumber.class, Long.class, PortNumber::toLong, PortNumber::portNumber);
        as(kryo, MacAddress.class, Long.class, MacAddress::toLong, MacAddress::valueOf);
        as(
                kryo,
                Optional.class,
                Object[].class,
                value -> value.stream().toArray(),
                items -> Arrays.stream(items).findAny());
        as(
                kryo,
                ImmutableList.class,
                Object[].class,
                ImmutableList::toArray,
                ImmutableList::copyOf);
        as(kryo, ImmutableSet.class, Object[].class, ImmutableSet::toArray, ImmutableSet::copyOf);
        as(
                kryo,
                ImmutableMap.class,
                LinkedHashMap.class,
                map -> new LinkedHashMap<>((Map<?, ?>) map),
                map -> ImmutableMap.copyOf((Map<?, ?>) map));
        kryo.getRegistration(LinkedHashMap.class).setInstantiator(LinkedHashMap::new);
        return kryo;
    }

    /** Has a type, and its subtypes, travel as a simpler one. */
    private static <T, S> void as(
            Kryo kryo, Class<T> type, Class<S> simple, Function<T, S> to, Function<S, T> from) {
        kryo.addDefaultSerializer(
                type,
                new Serializer<T>() {
                    @Override
                    public void write(Kryo writer, Output out, T value) {
                        writer.writeObject(out, to.apply(value));
                    }

                    @Override
                    public T read(Kryo reader, Input in, Class<T> unused) {
                        return from.apply(reader.readObject(in, simple));
                    }
                });
    }
}
