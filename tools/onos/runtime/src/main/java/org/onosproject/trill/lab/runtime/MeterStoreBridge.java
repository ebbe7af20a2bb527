package org.onosproject.trill.lab.runtime;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Lets the meter store of ONOS 2.4.0, the nearest on Maven Central, serve the 2.5.1 core. The core
 * expects {@code updateMeterState} to return the meter, so the store gains this overload:
 *
 * <pre>
 * Meter updateMeterState(Meter meter) {
 *   updateMeterState(meter); // the void one
 *   return getMeter(MeterKey.key(meter.deviceId(), meter.id()));
 * }
 * </pre>
 */
final class MeterStoreBridge extends Patch {
    private static final String STORE = "org/onosproject/store/meter/impl/DistributedMeterStore";
    private static final String METER = "org/onosproject/net/meter/Meter";
    private static final String KEY = "org/onosproject/net/meter/MeterKey";
    private static final String DEVICE_ID = "Lorg/onosproject/net/DeviceId;";
    private static final String METER_ID = "Lorg/onosproject/net/meter/MeterId;";
    private static final String UPDATE = "updateMeterState";

    MeterStoreBridge() {
        super(STORE);
    }

    @Override
    void rewrite(ClassReader original, ClassVisitor store) {
        original.accept(store, 0);
        String meter = "L" + METER + ";";
        String key = "L" + KEY + ";";
        MethodVisitor code =
                store.visitMethod(
                        Opcodes.ACC_PUBLIC, UPDATE, "(" + meter + ")" + meter, null, null);
        code.visitCode();
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, STORE, UPDATE, "(" + meter + ")V", false);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKEINTERFACE, METER, "deviceId", "()" + DEVICE_ID, true);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKEINTERFACE, METER, "id", "()" + METER_ID, true);
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC, KEY, "key", "(" + DEVICE_ID + METER_ID + ")" + key, false);
        code.visitMethodInsn(
                Opcodes.INVOKEVIRTUAL, STORE, "getMeter", "(" + key + ")" + meter, false);
        code.visitInsn(Opcodes.ARETURN);
        code.visitMaxs(0, 0);
        code.visitEnd();
    }
}
