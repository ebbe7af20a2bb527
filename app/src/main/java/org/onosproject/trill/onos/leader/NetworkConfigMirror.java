package org.onosproject.trill.onos.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.common.hash.Hashing;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.Mistakes;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.store.ConfigStore;
import org.onosproject.trill.onos.store.MirrorState;

/**
 * Keeps ONOS's network configuration and our store in step. The store is the authority, since it
 * alone has compare-and-set. A copy is taken into it only when an operator has changed the copy.
 */
final class NetworkConfigMirror {
    private static final int MAX_WRITING = 8;

    private final Onos onos;
    private final ConfigStore store;
    private volatile @Nullable String refusal;

    NetworkConfigMirror(Onos onos, ConfigStore store) {
        this.onos = onos;
        this.store = store;
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(refusal)
                .map(
                        cause ->
                                ImmutableProblem.builder()
                                        .code("invalid-network-config")
                                        .subject(
                                                "apps/"
                                                        + onos.application().name()
                                                        + "/"
                                                        + CampusDocument.KEY)
                                        .message(
                                                cause
                                                        + ". The last good configuration stays in force")
                                        .build());
    }

    void reconcile() {
        CampusDocument document =
                onos.networkConfig().getConfig(onos.application(), CampusDocument.class);
        MirrorState state = store.mirror();
        StoredConfig stored = store.read().config();
        if (document == null) {
            if (stored.version() > 0) {
                write(parse(stored.document()));
            }
            refusal = null;
            return;
        }
        String digest = digest(document.node());
        JsonNode wanted = parse(stored.document());
        if (digest.equals(digest(wanted))) {
            refusal = null;
            store.changeMirror(
                    present ->
                            present.withSeen(digest)
                                    .withRefusal(null)
                                    .withWriting(without(present.writing(), digest)));
        } else if (!digest.equals(state.seen()) && !state.writing().contains(digest)) {
            take(document.node(), digest, stored.version());
        } else if (state.refusal() != null && state.refusedAt() == stored.version()) {
            refusal = state.refusal();
        } else {
            write(wanted);
            store.changeMirror(present -> present.withWriting(without(present.writing(), digest)));
        }
    }

    private void take(JsonNode document, String digest, long version) {
        try {
            store.change(
                    present ->
                            ImmutableStoredConfig.copyOf(present)
                                    .withDocument(document.toString()));
            refusal = null;
        } catch (IllegalArgumentException e) {
            refusal = e.getMessage();
        }
        store.changeMirror(
                state -> state.withSeen(digest).withRefusal(refusal).withRefusedAt(version));
    }

    private void write(JsonNode document) {
        String digest = digest(document);
        store.changeMirror(
                state ->
                        state.withWriting(
                                Iterables.limit(
                                        Iterables.concat(
                                                List.of(digest), without(state.writing(), digest)),
                                        MAX_WRITING)));
        onos.networkConfig().applyConfig(onos.application(), CampusDocument.class, document);
        store.changeMirror(
                state ->
                        state.withSeen(digest)
                                .withRefusal(null)
                                .withWriting(without(state.writing(), digest)));
        refusal = null;
    }

    private static List<String> without(List<String> digests, String digest) {
        return digests.stream().filter(each -> !each.equals(digest)).collect(toImmutableList());
    }

    private static JsonNode parse(String document) {
        return Documents.parse(document.getBytes(UTF_8), "", new Mistakes());
    }

    private static String digest(JsonNode document) {
        return Hashing.sha256().hashString(document.toString(), UTF_8).toString();
    }
}
