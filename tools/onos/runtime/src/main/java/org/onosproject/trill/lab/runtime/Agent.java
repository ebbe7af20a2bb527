package org.onosproject.trill.lab.runtime;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.net.InetAddress;

/** Fits each of the lab's JVMs for the lab before its main class runs. */
public final class Agent {
    private Agent() {}

    /** The JVM's entry point for {@code -javaagent}. */
    public static void premain(String options, Instrumentation instrumentation)
            throws ReflectiveOperationException {
        listenOnLoopbackOnly();
        instrumentation.addTransformer(new MeterStoreBridge());
        instrumentation.addTransformer(
                new OpenFlowPortShift(Integer.getInteger("lab.openflow.shift", 0)));
    }

    /**
     * ONOS's OpenFlow server binds the wildcard address and has no setting for another, so this
     * makes the JVM's wildcard the loopback address. It needs {@code java.net.preferIPv4Stack}. A
     * JDK that keeps these fields elsewhere stops here, and does not listen for other machines.
     */
    private static void listenOnLoopbackOnly() throws ReflectiveOperationException {
        Field implementation = InetAddress.class.getDeclaredField("impl");
        implementation.setAccessible(true);
        Object addresses = implementation.get(null);
        Field wildcard = addresses.getClass().getDeclaredField("anyLocalAddress");
        wildcard.setAccessible(true);
        wildcard.set(addresses, InetAddress.getLoopbackAddress());
    }
}
