package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.util.KryoNamespace;

/**
 * Kryo serializers for immutable values. Kryo's own would drop a value's transient hash code, and
 * would refuse each of Guava's many private collection classes until it had been registered.
 */
final class Serializers {
    private static final ImmutableList<Class<?>> COLLECTIONS =
            ImmutableList.of(List.class, Set.class, Map.class);

    private Serializers() {}

    /** Any list, set or map arrives as Guava's immutable one, in the same order. */
    static void registerCollections(KryoNamespace.Builder types) {
        types.register(new ArraySerializer(), Object[].class)
                .register(as((List<?> list) -> list.toArray(), ImmutableList::copyOf), List.class)
                .register(as((Set<?> set) -> set.toArray(), ImmutableSet::copyOf), Set.class)
                .register(
                        as(
                                (Optional<?> value) -> value.stream().toArray(),
                                items -> Arrays.stream(items).findAny()),
                        Optional.class)
                .register(as(Serializers::flatten, Serializers::toMap), Map.class);
    }

    private static Object[] flatten(Map<?, ?> map) {
        return map.entrySet().stream()
                .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                .toArray();
    }

    private static Map<?, ?> toMap(Object[] keysAndValues) {
        ImmutableMap.Builder<Object, Object> map = ImmutableMap.builder();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put(keysAndValues[i], keysAndValues[i + 1]);
        }
        return map.build();
    }

    /** Has a type travel as a simpler one. */
    static <T, S> Serializer<T> as(Function<T, S> to, Function<S, T> from) {
        return new Serializer<>() {
            @Override
            public void write(Kryo kryo, Output out, T value) {
                writeAny(kryo, out, to.apply(value));
            }

            @Override
            @SuppressWarnings("unchecked") // It is what was written.
            public T read(Kryo kryo, Input in, Class<T> type) {
                return from.apply((S) requireNonNull(readAny(kryo, in)));
            }
        };
    }

    /** The fields that travel, in their order. */
    static List<Field> fields(Class<?> type) {
        return Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .sorted(comparing(Field::getName))
                .collect(toImmutableList());
    }

    static Serializer<Object> byField(Class<?> type) {
        List<Field> fields = fields(type);
        fields.forEach(field -> field.setAccessible(true));
        return new Serializer<>() {
            @Override
            public void write(Kryo kryo, Output out, Object value) {
                try {
                    for (Field field : fields) {
                        writeAny(kryo, out, field.get(value));
                    }
                } catch (IllegalAccessException e) {
                    throw new KryoException(e);
                }
            }

            @Override
            public Object read(Kryo kryo, Input in, Class<Object> same) {
                Object value = kryo.newInstance(type);
                try {
                    for (Field field : fields) {
                        field.set(value, readAny(kryo, in));
                    }
                } catch (IllegalAccessException e) {
                    throw new KryoException(e);
                }
                return value;
            }
        };
    }

    @SuppressWarnings("unchecked") // Kryo gives its serializers raw.
    private static void writeAny(Kryo kryo, Output out, @Nullable Object value) {
        if (value == null) {
            kryo.writeClass(out, null);
            return;
        }
        Class<?> type =
                Iterables.find(COLLECTIONS, each -> each.isInstance(value), value.getClass());
        kryo.writeClass(out, type).getSerializer().write(kryo, out, value);
    }

    @SuppressWarnings("unchecked")
    private static @Nullable Object readAny(Kryo kryo, Input in) {
        Registration type = kryo.readClass(in);
        return type == null ? null : type.getSerializer().read(kryo, in, type.getType());
    }

    private static final class ArraySerializer extends Serializer<Object[]> {
        @Override
        public void write(Kryo kryo, Output out, Object[] items) {
            out.writeVarInt(items.length, true);
            Stream.of(items).forEach(item -> writeAny(kryo, out, item));
        }

        @Override
        public Object[] read(Kryo kryo, Input in, Class<Object[]> type) {
            Object[] items = new Object[in.readVarInt(true)];
            Arrays.setAll(items, i -> readAny(kryo, in));
            return items;
        }
    }
}
