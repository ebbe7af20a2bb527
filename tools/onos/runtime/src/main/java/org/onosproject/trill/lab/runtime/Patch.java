package org.onosproject.trill.lab.runtime;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;

/** A change to one class of ONOS, made as it is loaded. */
abstract class Patch implements ClassFileTransformer {
    private final String target;

    Patch(String target) {
        this.target = target;
    }

    abstract void rewrite(ClassReader original, ClassVisitor patched);

    @Override
    public final byte @Nullable [] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (!target.equals(name)) {
            return null;
        }
        ClassWriter patched = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        rewrite(new ClassReader(bytes), patched);
        return patched.toByteArray();
    }
}
