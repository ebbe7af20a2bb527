package org.onosproject.trill.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.std.FromStringDeserializer;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.Values;

/** The JSON form of the API's values and views: on REST, between nodes and in stores. */
public final class TrillJson {
    /** Ends a port as ONOS writes it. */
    private static final Pattern ONOS_PORT =
            Pattern.compile(
                    "/(\\d+|\\[[^/]*|IN_PORT|TABLE|NORMAL|FLOOD|ALL|CONTROLLER|LOCAL|ANY)$");

    /** Thousands of stored tenants can give one port, which is then parsed once and held once. */
    private static final Cache<String, ConnectPoint> PORTS =
            CacheBuilder.newBuilder().maximumSize(10_000).build();

    private TrillJson() {}

    /** A new mapper. It skips unknown keys, so that it reads what a later release wrote. */
    public static ObjectMapper mapper() {
        SimpleModule module = new SimpleModule("trill");
        asText(module, DeviceId.class, DeviceId::deviceId);
        asText(module, ConnectPoint.class, TrillJson::port);
        asText(module, MacAddress.class, MacAddress::valueOf);
        asText(module, Label.class, Label::parse);
        asText(module, Nickname.class, text -> Nickname.of(Integer.parseInt(text)));
        asText(module, VlanSet.class, VlanSet::parse);
        module.addSerializer(Nickname.class, new NicknameWriter());
        module.addSerializer(ConnectPoint.class, new PortWriter());
        module.addSerializer(Enum.class, new WordWriter());
        return JsonMapper.builder()
                .addModule(module)
                .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
                // Otherwise Jackson tries to fill a value's immutable Guava collections.
                .disable(MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS)
                .disable(MapperFeature.USE_GETTERS_AS_SETTERS)
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .build()
                .setSerializationInclusion(JsonInclude.Include.NON_NULL);
    }

    /** Spells an enum constant as users see it, in lower case. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /**
     * Writes a port as {@link Values#port} reads it. ONOS's own text would have both a number and a
     * name.
     */
    public static String text(ConnectPoint port) {
        return port.deviceId() + "/" + PortSelector.of(port.port());
    }

    /**
     * In ONOS's Guava, {@code computeIfAbsent} blocks for ever on a key for which it has once
     * thrown.
     */
    private static ConnectPoint port(String text) {
        ConnectPoint port = PORTS.getIfPresent(text);
        if (port == null) {
            port = parsePort(text);
            PORTS.put(text, port);
        }
        return port;
    }

    private static ConnectPoint parsePort(String text) {
        return ONOS_PORT.matcher(text).find() && !text.contains("/(")
                ? ConnectPoint.fromString(text)
                : Values.port(text);
    }

    private static <T> void asText(SimpleModule module, Class<T> type, Function<String, T> parse) {
        module.addSerializer(type, ToStringSerializer.instance);
        module.addDeserializer(type, new TextReader<>(type, parse));
    }

    private static final class TextReader<T> extends FromStringDeserializer<T> {
        private static final long serialVersionUID = 1;

        private final transient Function<String, T> parse;

        TextReader(Class<T> type, Function<String, T> parse) {
            super(type);
            this.parse = parse;
        }

        @Override
        protected T _deserialize(String text, DeserializationContext context) {
            return parse.apply(text);
        }

        @Override
        protected T _deserializeFromEmptyString() {
            return parse.apply("");
        }
    }

    private static final class NicknameWriter extends JsonSerializer<Nickname> {
        @Override
        public void serialize(Nickname nickname, JsonGenerator out, SerializerProvider provider)
                throws IOException {
            out.writeNumber(nickname.value());
        }
    }

    private static final class PortWriter extends JsonSerializer<ConnectPoint> {
        @Override
        public void serialize(ConnectPoint port, JsonGenerator out, SerializerProvider provider)
                throws IOException {
            out.writeString(text(port));
        }
    }

    @SuppressWarnings("rawtypes") // Jackson registers serializers by raw class.
    private static final class WordWriter extends JsonSerializer<Enum> {
        @Override
        public void serialize(Enum constant, JsonGenerator out, SerializerProvider provider)
                throws IOException {
            out.writeString(word(constant));
        }
    }
}
