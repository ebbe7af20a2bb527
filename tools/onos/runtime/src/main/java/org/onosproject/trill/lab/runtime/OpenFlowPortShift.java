package org.onosproject.trill.lab.runtime;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Adds a number to each port that ONOS's OpenFlow server binds. ONOS keeps those ports in a setting
 * that the whole cluster shares, while the lab's nodes share one address.
 */
final class OpenFlowPortShift extends Patch {
    private final int shift;

    OpenFlowPortShift(int shift) {
        super("org/onosproject/openflow/controller/impl/Controller");
        this.shift = shift;
    }

    @Override
    void rewrite(ClassReader original, ClassVisitor patched) {
        original.accept(
                new ClassVisitor(Opcodes.ASM9, patched) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access,
                            String name,
                            String type,
                            String signature,
                            String[] exceptions) {
                        return new Shift(
                                super.visitMethod(access, name, type, signature, exceptions));
                    }
                },
                0);
    }

    private final class Shift extends MethodVisitor {
        Shift(MethodVisitor code) {
            super(Opcodes.ASM9, code);
        }

        @Override
        public void visitMethodInsn(
                int opcode, String owner, String name, String type, boolean itf) {
            if (name.equals("bind") && type.startsWith("(I)")) {
                visitLdcInsn(shift);
                visitInsn(Opcodes.IADD);
            }
            super.visitMethodInsn(opcode, owner, name, type, itf);
        }
    }
}
