package org.onosproject.trill.linkage;

import static java.util.stream.Collectors.toList;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Has the JVM resolve everything that one class names. By itself, the JVM resolves a reference only
 * when the code first reaches it.
 */
final class Linker {
    private final Class<?> subject;
    private final MethodHandles.Lookup lookup;
    private final Set<String> faults = new TreeSet<>();

    private Linker(Class<?> subject) throws IllegalAccessException {
        this.subject = subject;
        lookup = MethodHandles.privateLookupIn(subject, MethodHandles.lookup());
    }

    /** Gives a line for each thing that would fail in the class, which is not initialised. */
    static List<String> faults(String name, ClassLoader loader) throws IOException {
        ClassNode code = new ClassNode();
        try (InputStream file = loader.getResourceAsStream(name.replace('.', '/') + ".class")) {
            new ClassReader(file).accept(code, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        }
        try {
            Linker linker = new Linker(Class.forName(name, false, loader));
            linker.link(code);
            return linker.faults.stream().map(fault -> name + " " + fault).collect(toList());
        } catch (ReflectiveOperationException | LinkageError e) {
            return List.of(name + " cannot be loaded: " + Throwables.getRootCause(e));
        }
    }

    private void link(ClassNode code) {
        // To list a class's members, the JVM must verify it.
        Method[] methods = subject.getMethods();
        if (!Modifier.isAbstract(subject.getModifiers())) {
            Arrays.stream(methods)
                    .filter(Linker::isAbstract)
                    .forEach(method -> faults.add("does not implement " + method));
        }
        code.fields.forEach(field -> resolve(Type.getType(field.desc)));
        for (MethodNode method : code.methods) {
            resolve(Type.getType(method.desc));
            method.tryCatchBlocks.stream()
                    .filter(block -> block.type != null)
                    .forEach(block -> resolve(Type.getObjectType(block.type)));
            method.instructions.forEach(this::resolve);
        }
    }

    private void resolve(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode) {
            MethodInsnNode call = (MethodInsnNode) instruction;
            resolve(new Handle(kind(call), call.owner, call.name, call.desc, call.itf));
        } else if (instruction instanceof FieldInsnNode) {
            FieldInsnNode field = (FieldInsnNode) instruction;
            resolve(new Handle(kind(field), field.owner, field.name, field.desc, false));
        } else if (instruction instanceof TypeInsnNode) {
            resolve(Type.getObjectType(((TypeInsnNode) instruction).desc));
        } else if (instruction instanceof MultiANewArrayInsnNode) {
            resolve(Type.getType(((MultiANewArrayInsnNode) instruction).desc));
        } else if (instruction instanceof LdcInsnNode) {
            resolveConstant(((LdcInsnNode) instruction).cst);
        } else if (instruction instanceof InvokeDynamicInsnNode) {
            InvokeDynamicInsnNode call = (InvokeDynamicInsnNode) instruction;
            Arrays.stream(call.bsmArgs).forEach(this::resolveConstant);
            if (call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
                attempt("has a lambda for " + call.name, () -> checkLambda(call));
            }
        }
    }

    private static int kind(AbstractInsnNode access) {
        switch (access.getOpcode()) {
            case Opcodes.GETSTATIC:
            case Opcodes.PUTSTATIC:
                return Opcodes.H_GETSTATIC;
            case Opcodes.GETFIELD:
            case Opcodes.PUTFIELD:
                return Opcodes.H_GETFIELD;
            case Opcodes.INVOKESTATIC:
                return Opcodes.H_INVOKESTATIC;
            default:
                return Opcodes.H_INVOKEVIRTUAL;
        }
    }

    private void resolveConstant(Object constant) {
        if (constant instanceof Type) {
            resolve((Type) constant);
        } else if (constant instanceof Handle) {
            resolve((Handle) constant);
        }
    }

    private void resolve(Type type) {
        attempt(
                "uses " + type,
                () -> {
                    if (type.getSort() == Type.METHOD) {
                        signature(type.getDescriptor());
                    } else {
                        load(type);
                    }
                });
    }

    private void resolve(Handle member) {
        // The compiler has checked the JDK's members, and a lookup is refused some of them.
        if (!member.getOwner().startsWith("java/") && !member.getOwner().startsWith("[")) {
            attempt(
                    "uses " + member.getOwner() + "." + member.getName() + " " + member.getDesc(),
                    () -> find(member));
        }
    }

    private void find(Handle member) throws ReflectiveOperationException {
        Class<?> owner = load(Type.getObjectType(member.getOwner()));
        String name = member.getName();
        String descriptor = member.getDesc();
        if (member.getTag() == Opcodes.H_GETSTATIC) {
            lookup.findStaticGetter(owner, name, load(Type.getType(descriptor)));
        } else if (member.getTag() == Opcodes.H_GETFIELD) {
            lookup.findGetter(owner, name, load(Type.getType(descriptor)));
        } else if (owner.isInterface() != member.isInterface()) {
            throw new IncompatibleClassChangeError("it is now " + owner);
        } else if (member.getTag() == Opcodes.H_INVOKESTATIC) {
            lookup.findStatic(owner, name, signature(descriptor));
        } else if (name.equals("<init>")) {
            findConstructor(owner, signature(descriptor));
        } else {
            lookup.findVirtual(owner, name, signature(descriptor));
        }
    }

    /** A lookup refuses a protected constructor, which a subclass may call. */
    private void findConstructor(Class<?> owner, MethodType type)
            throws ReflectiveOperationException {
        Constructor<?> constructor = owner.getDeclaredConstructor(type.parameterArray());
        if (owner != subject.getSuperclass() || !Modifier.isProtected(constructor.getModifiers())) {
            lookup.findConstructor(owner, type);
        }
    }

    /** A lambda implements one method, so its interface may have no other that is abstract. */
    private void checkLambda(InvokeDynamicInsnNode call) {
        MethodType implemented = signature(((Type) call.bsmArgs[0]).getDescriptor());
        Arrays.stream(load(Type.getReturnType(call.desc)).getMethods())
                .filter(Linker::isAbstract)
                .filter(method -> !isLike(method, call.name, implemented.parameterArray()))
                .filter(method -> !isLike(method, "equals", Object.class))
                .forEach(method -> faults.add("has a lambda that does not implement " + method));
    }

    private static boolean isLike(Method method, String name, Class<?>... parameters) {
        return method.getName().equals(name)
                && Arrays.equals(method.getParameterTypes(), parameters);
    }

    private static boolean isAbstract(Method method) {
        return Modifier.isAbstract(method.getModifiers());
    }

    private Class<?> load(Type type) {
        return signature(Type.getMethodDescriptor(type)).returnType();
    }

    private MethodType signature(String descriptor) {
        return MethodType.fromMethodDescriptorString(descriptor, subject.getClassLoader());
    }

    private void attempt(String what, Step step) {
        try {
            step.run();
        } catch (ReflectiveOperationException | LinkageError | TypeNotPresentException e) {
            faults.add(what + ": " + Throwables.getRootCause(e));
        }
    }

    private interface Step {
        void run() throws ReflectiveOperationException;
    }
}
