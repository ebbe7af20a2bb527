package org.onosproject.trill.app.compat;

import com.google.common.reflect.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The copies of a switch's rules that ONOS keeps on standby nodes. They lag by seconds, and a new
 * master writes its copy to the switch at its first poll, which can come before any application has
 * heard of the change. That would open a gate again that has since been shut.
 *
 * <p>ONOS's setting for the number of copies applies to every device. So this class tells the
 * store's table of one switch that the switch has no standby. The table is a private field.
 *
 * <p>That outlasts the application, as its rules do. Otherwise ONOS would make copies during an
 * upgrade, and a node that missed the new activation would keep them as they grew old.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowBackups {
    static final String COMPONENT = "org.onosproject.store.flow.impl.ECFlowRuleStore";
    static final String COUNT = "backupCount";
    static final String NONE = "0";

    private static final String LIFECYCLE = "lifecycleManager";
    private static final Logger LOG = LoggerFactory.getLogger(FlowBackups.class);

    private final Object store;
    private final Function<String, @Nullable Object> inForce;

    private volatile boolean failed;

    /**
     * @param store ONOS's own object behind its flow store
     * @param inForce gives a property as that has it
     */
    public FlowBackups(Object store, Function<String, @Nullable Object> inForce) {
        this.store = store;
        this.inForce = inForce;
    }

    /** ONOS makes a switch's table when it first needs one, so call this repeatedly. */
    public void withhold(DeviceId device) {
        set(device, true);
    }

    /** Lets ONOS copy the switch's rules again. */
    public void release(DeviceId device) {
        set(device, false);
    }

    private synchronized void set(DeviceId device, boolean withheld) {
        try {
            Object table = failed ? null : FlowBucketRepair.table(store, device);
            if (table == null) {
                return;
            }
            Field field = PrivateFields.find(table, LIFECYCLE);
            Object lifecycle = field.get(table);
            if (Proxy.isProxyClass(lifecycle.getClass())) {
                // The handler's class is another if an earlier installation has left it.
                InvocationHandler handler = Proxy.getInvocationHandler(lifecycle);
                if (withheld && handler instanceof WithoutStandbys) {
                    return;
                }
                lifecycle = PrivateFields.get(handler, "lifecycle");
            }
            field.set(
                    table,
                    withheld
                            ? Reflection.newProxy(field.getType(), new WithoutStandbys(lifecycle))
                            : lifecycle);
        } catch (ReflectiveOperationException e) {
            failed = true;
            LOG.warn(
                    "In this version of ONOS the copies of one switch's rules cannot be withheld",
                    e);
        }
    }

    public Optional<Problem> problem() {
        Object count = failed ? inForce.apply(COUNT) : null;
        if (count == null || NONE.equals(count.toString())) {
            return Optional.empty();
        }
        return Optional.of(
                ProblemCode.FLOW_BACKUPS.at(
                        COUNT,
                        "a new master can write an old copy of a switch's rules to it, which closes a loop"));
    }

    /** Gives a table its term and its master as they are, and no standbys. */
    private static final class WithoutStandbys implements InvocationHandler {
        /** Later releases find it by this name. */
        private final Object lifecycle;

        /** The table asks at each write. This is ONOS's last answer, and ours for it. */
        private volatile Map.Entry<Object, Object> last = Map.entry(this, this);

        WithoutStandbys(Object lifecycle) {
            this.lifecycle = lifecycle;
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // ONOS makes a new answer for each change.
        public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            Object answer = PrivateFields.forward(lifecycle, method, arguments);
            if (answer == null || !method.getName().equals("getReplicaInfo")) {
                return answer;
            }
            Map.Entry<Object, Object> known = last;
            if (known.getKey() != answer) {
                known =
                        Map.entry(
                                answer,
                                answer.getClass()
                                        .getConstructor(long.class, NodeId.class, List.class)
                                        .newInstance(
                                                PrivateFields.get(answer, "term"),
                                                PrivateFields.get(answer, "master"),
                                                List.of()));
                last = known;
            }
            return known.getValue();
        }
    }
}
