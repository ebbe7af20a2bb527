package org.onosproject.trill.app.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.ShortNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onlab.util.KryoNamespace;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.MirrorState;
import org.onosproject.trill.app.store.Proposal;
import org.onosproject.trill.onos.leader.CampusDocument;

/**
 * Keeps ONOS's network configuration and our store in step. The store is the authority, since it
 * alone has compare-and-set. A copy is taken into it only when an operator has changed the copy.
 *
 * <p>A deposed leader may still be at any step of a reconciliation. Each step therefore takes
 * effect only if the stored state is still what it read. If it is not, that change of the store
 * starts another reconciliation.
 */
public final class NetworkConfigMirror {
    private static final ChangeRequest OPERATOR = ChangeRequest.by("network configuration");

    /** ONOS's storage takes no value above 1 MiB, and says so only in its log. */
    private static final int MAX_BYTES = 900_000;

    /** ONOS's form of a document is less than this many times as long as its text. */
    private static final int MAX_GROWTH = 8;

    /** It has no key of a configuration, so it is refused if an operator edits it. */
    private static final ImmutableMap<String, String> PLACEHOLDER =
            ImmutableMap.of(
                    "tooLarge",
                    "ONOS cannot store a copy of this configuration. Use /onos/trill/v1/config");

    private final NetworkConfigService configs;
    private final ApplicationId application;
    private final ConfigStore store;
    private volatile @Nullable String refusal;

    /** The last stored document, and the copy for it. */
    private Map.Entry<String, JsonNode> last = Map.entry("", MissingNode.getInstance());

    public NetworkConfigMirror(
            NetworkConfigService configs, ApplicationId application, ConfigStore store) {
        this.configs = configs;
        this.application = application;
        this.store = store;
    }

    public Optional<Problem> problem() {
        return Optional.ofNullable(refusal)
                .map(
                        cause ->
                                ProblemCode.INVALID_NETWORK_CONFIG.at(
                                        "apps/" + application.name() + "/" + CampusDocument.KEY,
                                        cause + ". The last good configuration stays in force"));
    }

    /** Whether the copy chooses the campus's switches. It does not block. */
    public boolean choosesSwitches() {
        CampusDocument copy = configs.getConfig(application, CampusDocument.class);
        return copy != null && copy.node().has("switches");
    }

    public void reconcile() {
        MirrorState state = store.mirror();
        JsonNode copy = read(state);
        Catalog stored = store.read().catalog();
        if (copy != null && !digest(copy).equals(state.seen())) {
            MirrorState next = state.seeing(digest(copy), stored.version());
            if (!store.replaceMirror(state, next)) {
                return;
            }
            state = next;
        }
        JsonNode wanted = copyFor(stored.document());
        boolean inStep = copy == null ? stored.version() == 0 : digest(wanted).equals(state.seen());
        if (!inStep && copy != null && isStillFor(state.replaces(), stored)) {
            take(copy, state.replaces());
            return;
        }
        refusal = null;
        if (!inStep) {
            write(wanted, state);
        }
    }

    /**
     * ONOS's {@code getConfig} answers from a cache, where an old copy of ours would pass for an
     * operator's change. {@code addConfig} asks the storage, but makes an empty copy of a deleted
     * one.
     */
    private @Nullable JsonNode read(MirrorState state) {
        CampusDocument cached = configs.getConfig(application, CampusDocument.class);
        if (cached == null) {
            return null;
        }
        if (digest(cached.node()).equals(state.seen())) {
            return cached.node();
        }
        JsonNode present = configs.addConfig(application, CampusDocument.class).node();
        return present.size() == 0 && cached.node().size() > 0 ? null : present;
    }

    /** Whether the document is still the one of a version. Changes of tenants do not count. */
    private static boolean isStillFor(long version, Catalog stored) {
        return version >= stored.documentVersion();
    }

    private void take(JsonNode document, long version) {
        try {
            store.write(
                    OPERATOR,
                    present -> {
                        Catalog edited =
                                isStillFor(version, present.catalog())
                                        ? present.catalog().withDocument(document.toString())
                                        : present.catalog();
                        store.checkIsisKey(present.catalog(), edited);
                        return Proposal.edit(present, edited);
                    });
            refusal = null;
        } catch (IllegalArgumentException e) {
            refusal = e.getMessage();
        }
    }

    private void write(JsonNode document, MirrorState state) {
        String digest = digest(document);
        MirrorState begun = state.beginning(digest);
        if (store.replaceMirror(state, begun)) {
            configs.applyConfig(application, CampusDocument.class, document);
            store.replaceMirror(begun, begun.seeing(digest, -1));
        }
    }

    private synchronized JsonNode copyFor(String document) {
        if (!last.getKey().equals(document)) {
            JsonNode parsed = Documents.parse(document.getBytes(UTF_8), "", new ValidationErrors());
            boolean fits =
                    document.length() < MAX_BYTES / MAX_GROWTH || storedSize(parsed) <= MAX_BYTES;
            last = Map.entry(document, fits ? parsed : new ObjectMapper().valueToTree(PLACEHOLDER));
        }
        return last.getValue().deepCopy();
    }

    /** ONOS writes a document with Kryo. */
    private static int storedSize(JsonNode document) {
        return KryoNamespace.newBuilder()
                .register(
                        ObjectNode.class,
                        ArrayNode.class,
                        JsonNodeFactory.class,
                        LinkedHashMap.class,
                        ArrayList.class,
                        TextNode.class,
                        BooleanNode.class,
                        LongNode.class,
                        DoubleNode.class,
                        ShortNode.class,
                        IntNode.class,
                        NullNode.class)
                .build()
                .serialize(document)
                .length;
    }

    private static String digest(JsonNode document) {
        return Hashing.sha256().hashString(document.toString(), UTF_8).toString();
    }
}
