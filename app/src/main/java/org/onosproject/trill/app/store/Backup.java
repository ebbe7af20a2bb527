package org.onosproject.trill.app.store;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.StoredConfig;

/**
 * What a new cluster needs to take over a campus. It says nothing of gates: by the time that it is
 * restored they may have moved, so every port starts shut.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableBackup.class)
public interface Backup {
    @JsonProperty
    @Value.Default
    default int format() {
        return Format.VERSION;
    }

    @JsonProperty
    StoredConfig config();

    /** The secret, and the system ID and nickname of each RBridge. */
    @JsonProperty
    Map<String, String> records();

    default String toJson() {
        return Format.JSON.valueToTree(this).toPrettyString() + "\n";
    }

    static Backup parse(String text) {
        try {
            JsonNode tree = Format.JSON.readTree(text);
            checkArgument(tree.path("format").isInt(), "not a backup: it has no format");
            int format = tree.path("format").asInt();
            checkArgument(Format.isReadable(format), Format.unreadable("the backup", format));
            return Format.JSON.treeToValue(tree, Backup.class);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a backup: " + e.getOriginalMessage(), e);
        }
    }
}
