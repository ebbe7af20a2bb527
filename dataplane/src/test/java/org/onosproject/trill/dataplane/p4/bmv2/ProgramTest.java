package org.onosproject.trill.dataplane.p4.bmv2;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Resources;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The interpreter must not pass over a part of the program that it does not understand. */
class ProgramTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"op\":\"mark_to_drop\" | \"op\":\"resubmit\" | primitive \"resubmit\"",
                "\"op\":\"extract\" | \"op\":\"advance\" | parser operation \"advance\"",
                "\"op\":\"<<\" | \"op\":\"sat_cast\" | operator sat_cast",
                "\"type\":\"bool\" | \"type\":\"stack_field\" | operand",
                "\"algo\":\"crc32\" | \"algo\":\"xor16\" | hash xor16",
                "\"match_type\":\"exact\" | \"match_type\":\"lpm\" | match_type \"lpm\"",
                "\"type\":\"simple\" | \"type\":\"indirect\" | type \"indirect\"",
                "\"support_timeout\":false | \"support_timeout\":true | key support_timeout",
                "\"checksums\":[] | \"checksums\":[{}] | key checksums",
                "\"type\":\"packets\" | \"type\":\"bytes\" | type \"bytes\"",
                ",48,false] | ,48,true] | signed or variable field"
            })
    void anUnknownConstructIsRefusedByName(String known, String unknown, String message)
            throws IOException {
        ObjectMapper mapper = new ObjectMapper();
        String committed = mapper.readTree(Resources.getResource("p4/trill.json")).toString();
        JsonNode changed = mapper.readTree(committed.replace(known, unknown));

        assertThatThrownBy(() -> new Program(changed))
                .hasMessageStartingWith("the interpreter does not know the " + message);
    }
}
