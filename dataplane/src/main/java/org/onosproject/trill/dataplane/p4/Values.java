package org.onosproject.trill.dataplane.p4;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Lists;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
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

    /** The parameters that the driver copies to the entry's meter. */
    Values meter(int framesPerSecond, int burst) {
        return with(Field.RATE, framesPerSecond).with(Field.BURST, burst);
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

    /** The number counts as unsigned. */
    Values with(Field field, long number) {
        return with(field, new BigInteger(Long.toUnsignedString(number)));
    }

    Values withSet(Field field, Collection<PortNumber> ports) {
        BigInteger bits = BigInteger.ZERO;
        for (PortNumber port : ports) {
            bits = bits.setBit((int) port.toLong());
        }
        return with(field, bits);
    }

    Values withPorts(Field field, List<PortNumber> ports) {
        return withList(field, Byte.SIZE, Lists.transform(ports, PortNumber::toLong));
    }

    Values withNicknames(Field field, List<Nickname> nicknames) {
        return withList(field, Short.SIZE, Lists.transform(nicknames, Nickname::value));
    }

    private Values withList(Field field, int bitsEach, List<? extends Number> items) {
        BigInteger list = BigInteger.ZERO;
        for (Number item : Lists.reverse(items)) {
            list = list.shiftLeft(bitsEach).or(BigInteger.valueOf(item.longValue()));
        }
        return with(field, list);
    }

    private Values with(Field field, BigInteger number) {
        checkArgument(
                number.bitLength() <= field.width,
                "%s does not fit the %s bits of %s",
                number,
                field.width,
                field.id);
        int length = (field.width + Byte.SIZE - 1) / Byte.SIZE;
        // The bit above the field gives the bytes their full length, and is then cut off.
        byte[] longer = number.setBit(length * Byte.SIZE).toByteArray();
        values.put(field, Arrays.copyOfRange(longer, 1, longer.length));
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
