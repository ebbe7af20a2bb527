package org.onosproject.trill.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.CampusKeys;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;

/** IS-IS keys, changed on one node and used on another. */
class IsisKeysTest {
    private static final ChangeRequest ANN = ChangeRequest.by("ann");
    private static final String SECRET = "correct horse";

    private final FakeCluster cluster = new FakeCluster();
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode other = cluster.nodes.get(2);

    private static IsisKey key(int id, String secret) {
        return IsisKey.of(id, IsisKey.Algorithm.HMAC_SHA_256, secret.getBytes(UTF_8));
    }

    private static String signingWith(int id) {
        return "{\"isisKey\": " + id + "}";
    }

    @BeforeEach
    void signWithKeyOne() {
        cluster.elect(leader);
        cluster.connect(leader);
        other.trill.putIsisKey(ANN, key(1, SECRET));
        other.trill.replaceConfig(signingWith(1), OptionalLong.empty());
        cluster.converge(other);
    }

    @Test
    void aKeyIsRolledWithAnEventForEachChangeAndNoSecretShows() {
        other.trill.putIsisKey(ANN, key(0, "mistyped"));
        other.trill.putIsisKey(ANN, key(0, SECRET));
        other.trill.putIsisKey(ANN, key(0, SECRET));
        assertThat(leader.trill.isisKeys())
                .extracting(IsisKeyView::id, IsisKeyView::signs)
                .containsExactly(tuple(0, false), tuple(1, true));
        assertThatThrownBy(() -> other.trill.removeIsisKey(ANN, 1))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("change isisKey first");

        other.trill.replaceConfig(signingWith(0), OptionalLong.empty());
        leader.trill.removeIsisKey(ANN, 1);

        assertThat(other.trill.isisKeys()).extracting(IsisKeyView::id).containsExactly(0);
        assertThat(other.trill.events())
                .filteredOn(event -> "ann".equals(event.login()))
                .extracting(EventView::object, EventView::action)
                .containsExactly(
                        tuple("key:1", "added"),
                        tuple("key:0", "added"),
                        tuple("key:0", "changed"),
                        tuple("key:1", "removed"));
        List<Object> shown =
                List.of(
                        other.trill.events(),
                        other.trill.isisKeys(),
                        other.trill.backup(),
                        other.catalog.history(Query.all()).items(),
                        key(0, SECRET));
        assertThat(shown.toString())
                .doesNotContain(SECRET, Base64.getEncoder().encodeToString(SECRET.getBytes(UTF_8)));
    }

    @Test
    void noWriterAndNoDryRunCanNameAKeyThatIsNotStored() {
        Catalog edited = other.catalog.catalog().withDocument(signingWith(2));

        assertThatThrownBy(() -> other.trill.replaceConfig(signingWith(2), OptionalLong.empty()))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageStartingWith("isisKey = 2: no key");
        assertThatThrownBy(() -> cluster.time.await(other.catalog.change(ANN, present -> edited)))
                .hasMessageContaining("isisKey = 2: no key");
        assertThatThrownBy(() -> other.catalog.preview(edited))
                .hasMessageContaining("isisKey = 2: no key");
    }

    @Test
    void aKeyStaysWhileAnUnconfirmedChangeWouldGoBackToIt() {
        other.trill.putIsisKey(ANN, key(2, SECRET));
        Catalog changed =
                cluster.time.await(
                        other.catalog.change(
                                ChangeRequest.by("ann").withConfirmWithin(Duration.ofMinutes(1)),
                                present -> present.withDocument(signingWith(2))));

        assertThatThrownBy(() -> other.trill.removeIsisKey(ANN, 1))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("not confirmed yet");

        cluster.time.await(other.catalog.confirm(ANN, changed.version()));
        other.trill.removeIsisKey(ANN, 1);
        assertThat(other.trill.isisKeys()).extracting(IsisKeyView::id).containsExactly(2);
    }

    private static List<String> problems(FakeNode node) {
        return Lists.transform(node.trill.status().problems(), Problem::code);
    }

    @Test
    void theLeaderAndItsSuccessorNeverLackTheKeyThatSigns() {
        other.trill.putIsisKey(ANN, key(2, SECRET));
        other.trill.replaceConfig(signingWith(2), OptionalLong.empty());
        other.trill.removeIsisKey(ANN, 1);
        assertThat(problems(other)).isEmpty();

        cluster.elect(other);
        cluster.time.run(100);
        assertThat(problems(other)).doesNotContain("isis-key-missing");
    }

    @Test
    void aRestoredClusterReportsItsKeyAsMissingUntilThatIsAdded() {
        FakeCluster fresh = new FakeCluster();
        FakeNode node = fresh.nodes.get(1);
        fresh.elect(fresh.nodes.get(0));
        node.trill.restore(other.trill.backup());
        assertThat(problems(node)).contains("isis-key-missing");

        node.trill.putIsisKey(ANN, key(1, SECRET));

        assertThat(problems(node)).doesNotContain("isis-key-missing");
    }

    @Test
    void aFullStoreTakesNoFurtherKeyButStillReplacesOne() {
        for (int id = 2; id <= CampusKeys.MAX_KEYS; id++) {
            other.trill.putIsisKey(ANN, key(id, SECRET));
        }

        assertThatThrownBy(() -> other.trill.putIsisKey(ANN, key(99, SECRET)))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("16 IS-IS keys");
        other.trill.putIsisKey(ANN, key(2, "another"));
        assertThat(cluster.storage.open().keys().read())
                .hasSize(CampusKeys.MAX_KEYS)
                .contains(key(1, SECRET), key(2, "another"));
    }
}
