package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdminResourceTest {
    private static final String BACKUP = "{'document':'{ }'}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @ParameterizedTest
    @CsvSource({
        "PUT admin/backup,false",
        "POST admin/remove-rules,false",
        "POST admin/restore-rules,true"
    })
    void aWriterThatGetsInAfterTheReadMakesIfMatchFail(String route, boolean rulesRemoved) {
        String competing = "{\"trees\":3}";
        campus.rulesRemoved = rulesRemoved;
        campus.competingDocument = competing;

        assertThat(server.send(route, BACKUP, "If-Match", "0").status).isEqualTo(412);
        assertThat(campus.stored.document()).isEqualTo(competing);
        assertThat(campus.rulesRemoved).isEqualTo(rulesRemoved);

        assertThat(server.send(route, BACKUP, "If-Match", "1").status).isEqualTo(200);
        if (route.endsWith("backup")) {
            assertThat(campus.stored.document()).isEqualTo("{ }");
        } else {
            assertThat(campus.rulesRemoved).isNotEqualTo(rulesRemoved);
        }
    }

    @Test
    void aBackupMayBeSavedInAnyUnicodeEncoding() {
        byte[] saved = BACKUP.replace('\'', '"').getBytes(UTF_16);
        assertThat(server.as("admin", "PUT admin/backup", saved).status).isEqualTo(200);
        assertThat(campus.stored.document()).isEqualTo("{ }");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "``||the body is empty",
                "{'document':'{}','document':'{}'}|document|duplicate key",
                "{'document':'{}','tenants':{'red':'null'}}|tenants.red|not a stored tenant",
                "{'document':'[]'}||the configuration is an object",
                "{'document':[[[[[[[[1]]]]]]]]}|document[0][0][0][0][0][0][0]|nested"
            })
    void aDamagedBackupIsRefusedWithItsBadField(String backup, String path, String cause) {
        Server.Answer answer = server.send("PUT admin/backup", backup);
        assertThat(answer.status).isEqualTo(400);
        assertThat(answer.json().at("/errors/0/path").asText()).isEqualTo(path == null ? "" : path);
        assertThat(answer.json().at("/errors/0/cause").asText()).contains(cause);
    }
}
