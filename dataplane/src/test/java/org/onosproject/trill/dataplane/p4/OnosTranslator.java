package org.onosproject.trill.dataplane.p4;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.onosproject.core.GroupId;
import org.onosproject.net.Device;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.runtime.PiEntity;
import org.onosproject.net.pi.runtime.PiTableEntry;

/**
 * ONOS's own translators, with the P4Info as its own parser reads it. They are private to a jar
 * that javac cannot read, and so are called by name.
 */
public final class OnosTranslator {
    public static final PiPipeconf PIPECONF = Pipeconf.load();

    private OnosTranslator() {}

    public static PiTableEntry translate(FlowRule rule) {
        return (PiTableEntry) call("PiFlowRuleTranslatorImpl", FlowRule.class, rule);
    }

    static PiEntity translate(GroupDescription group) {
        return (PiEntity)
                call(
                        group.type() == GroupDescription.Type.SELECT
                                ? "PiGroupTranslatorImpl"
                                : "PiReplicationGroupTranslatorImpl",
                        Group.class,
                        new DefaultGroup(new GroupId(group.givenGroupId()), group));
    }

    private static Object call(String translator, Class<?> type, Object entity) {
        try {
            Method method =
                    Class.forName("org.onosproject.net.pi.impl." + translator)
                            .getDeclaredMethod("translate", type, PiPipeconf.class, Device.class);
            method.setAccessible(true);
            return method.invoke(null, entity, PIPECONF, null);
        } catch (InvocationTargetException e) {
            throw new IllegalArgumentException("ONOS refuses " + entity, e.getCause());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(translator, e);
        }
    }
}
