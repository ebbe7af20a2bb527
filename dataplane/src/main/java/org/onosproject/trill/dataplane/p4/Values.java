package org.onosproject.trill.dataplane.p4;

import static com.google.common.base.Preconditions.checkArgument;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.onlab.packet.MacAddress;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.criteria.PiCriterion;
import org.onosproject.net.pi.model.PiActionId;
import org.onosproject.net.pi.model.PiActionParamId;
import org.onosproject.net.pi.model.PiMatchFieldId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiActionParam;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;

/** The key of a table entry, or the parameters of an action. */
final class Values {
    private final Map<Field, byte[]> values = new EnumMap<>(Field.class);

    static Values of() {
        return new Values();
    }

    Values port(PortNumber port) {
        return with(Field.PORT, port.toLong());
    }

    Values label(Label label) {
        return with(Field.LABEL, label.code());
    }

    Values with(Field field, Nickname nickname) {
        return with(field, nickname.value());
    }

    Values with(Field field, MacAddress mac) {
        return with(field, mac.toLong());
    }

    Values with(Field field, boolean flag) {
        return with(field, flag ? 1 : 0);
    }

    Values with(Field field, long number) {
        return with(field, BigInteger.valueOf(number));
    }

    /** Sets the top bit of a field that is wider than a byte. constants.p4 says why. */
    Values with(Field field, BigInteger number) {
        boolean marked = field.width > Byte.SIZE;
        int bits = marked ? field.width - 1 : field.width;
        checkArgument(
                number.signum() >= 0 && number.bitLength() <= bits,
                "%s does not fit the %s bits of %s",
                number,
                bits,
                field.id);
        byte[] signed = (marked ? number.setBit(bits) : number).toByteArray();
        int length = (field.width + Byte.SIZE - 1) / Byte.SIZE;
        values.put(field, Arrays.copyOfRange(signed, signed.length - length, signed.length));
        return this;
    }

    TrafficSelector asKey() {
        PiCriterion.Builder key = PiCriterion.builder();
        values.forEach((field, value) -> key.matchExact(PiMatchFieldId.of(field.id), value));
        return DefaultTrafficSelector.builder().matchPi(key.build()).build();
    }

    PiAction passedTo(Action action) {
        PiAction.Builder call = PiAction.builder().withId(PiActionId.of(action.id));
        values.forEach(
                (field, value) ->
                        call.withParameter(
                                new PiActionParam(
                                        PiActionParamId.of(field.id),
                                        ImmutableByteSequence.copyFrom(value))));
        return call.build();
    }
}
