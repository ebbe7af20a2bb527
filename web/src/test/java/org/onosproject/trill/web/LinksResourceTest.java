package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.LinkView;

class LinksResourceTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private void addTrunk(String port, boolean down) {
        campus.links.add(
                ImmutableLinkView.builder()
                        .id(port)
                        .kind(LinkView.Kind.TRUNK)
                        .addPorts(Values.port(port))
                        .carriesTrill(!down)
                        .down(down)
                        .designatedVlan(1)
                        .build());
    }

    @Test
    void onlyATrunkThatIsDownCanBeDismissed() {
        addTrunk("of:a/1", false);
        addTrunk("of:a/2", true);
        assertThat(server.send("GET metrics").text().lines()).contains("trill_trunks_down 1");

        assertThat(server.send("DELETE links/of:a/1").status).isEqualTo(409);
        assertThat(server.send("DELETE links/of:a/3").status).isEqualTo(404);
        assertThat(server.send("DELETE links/of:a/x").status).isEqualTo(404);
        assertThat(server.send("DELETE links/of:a/1-2").status).isEqualTo(400);
        assertThat(server.send("DELETE links/of:a/2?dryRun=true").status).isEqualTo(400);
        assertThat(campus.dismissed).isEmpty();

        assertThat(server.send("DELETE links/of:a/2").status).isEqualTo(200);
        assertThat(campus.dismissed).containsExactly(Values.port("of:a/2"));
    }
}
