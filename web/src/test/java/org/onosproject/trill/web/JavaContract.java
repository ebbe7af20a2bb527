package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.reflect.TypeToken;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.onosproject.trill.api.TrillService;

/**
 * Describes the API bundle's classes as a {@link Contract}. A generic signature determines its
 * erasure, so one line covers both source and binary compatibility.
 */
final class JavaContract {
    private JavaContract() {}

    /** The bundle exports all its packages. Maven gives it as a folder or as a jar. */
    static Contract ofApiBundle()
            throws IOException, URISyntaxException, ReflectiveOperationException {
        Path bundle =
                Path.of(
                        TrillService.class
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toURI());
        if (Files.isDirectory(bundle)) {
            return ofClassesUnder(bundle);
        }
        try (FileSystem jar = FileSystems.newFileSystem(bundle, (ClassLoader) null)) {
            return ofClassesUnder(jar.getPath("/"));
        }
    }

    private static Contract ofClassesUnder(Path root)
            throws IOException, ReflectiveOperationException {
        List<String> files;
        try (Stream<Path> all = Files.walk(root)) {
            files = all.map(file -> root.relativize(file).toString()).collect(toImmutableList());
        }
        Contract contract = new Contract();
        for (String file : files) {
            if (file.endsWith(".class")) {
                Class<?> type = Class.forName(file.replace(".class", "").replace('/', '.'));
                if (isVisible(type)) {
                    describe(type).forEach(line -> contract.add(type.getName(), line));
                }
            }
        }
        return contract;
    }

    static List<String> describe(Class<?> type) throws IllegalAccessException {
        List<String> lines = new ArrayList<>();
        lines.add("is " + kind(type) + " " + typeParameters(type.getTypeParameters()));
        for (TypeToken<?> parent : TypeToken.of(type).getTypes()) {
            Class<?> raw = parent.getRawType();
            if (raw != type && (!isPlatform(raw) || isDirectParent(raw, type))) {
                lines.add("extends " + parent);
            }
        }
        boolean extensible = type.isInterface();
        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
            if (isVisible(constructor)) {
                if (!Modifier.isAbstract(type.getModifiers())) {
                    lines.add(access(constructor) + "new" + parameters(constructor));
                }
                if (!Modifier.isFinal(type.getModifiers())) {
                    lines.add("super" + parameters(constructor));
                    extensible = true;
                }
            }
        }
        for (Method method : methods(type)) {
            describe(method, type, extensible, lines);
        }
        for (Field field : type.getDeclaredFields()) {
            if (isVisible(field)) {
                lines.add(describe(field));
            }
        }
        lines.replaceAll(
                line ->
                        line.strip()
                                .replaceAll(
                                        "\\b(java\\.lang|org\\.onosproject\\.trill\\.api)\\.", ""));
        return lines;
    }

    private static void describe(
            Method method, Class<?> type, boolean extensible, List<String> lines) {
        String signature =
                typeParameters(method.getTypeParameters())
                        + method.getGenericReturnType().getTypeName()
                        + " "
                        + method.getName()
                        + parameters(method);
        int modifiers = method.getModifiers();
        lines.add(access(method) + signature);
        if (extensible && Modifier.isAbstract(modifiers)) {
            lines.add("must implement " + signature);
        }
        if (extensible
                && !type.isInterface()
                && !Modifier.isFinal(modifiers)
                && !Modifier.isStatic(modifiers)) {
            lines.add("may override " + signature);
        }
        JsonProperty property = method.getAnnotation(JsonProperty.class);
        if (property != null && extensible) {
            lines.add(
                    "JSON key "
                            + (property.value().isEmpty() ? method.getName() : property.value()));
        }
    }

    /** The compiler copies a constant into the program, so its value is part of the contract. */
    private static String describe(Field field) throws IllegalAccessException {
        String line = access(field) + field.getGenericType().getTypeName() + " " + field.getName();
        boolean constant =
                Modifier.isStatic(field.getModifiers())
                        && (field.getType().isPrimitive() || field.getType() == String.class);
        return constant ? line + " = " + field.get(null) : line;
    }

    /** Inherited methods count, so that one may move to a parent. The JDK's vary by version. */
    private static List<Method> methods(Class<?> type) {
        return Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods()))
                .filter(JavaContract::isVisible)
                .filter(
                        method ->
                                !isPlatform(method.getDeclaringClass())
                                        || Modifier.isAbstract(method.getModifiers()))
                .collect(toImmutableList());
    }

    private static String kind(Class<?> type) {
        if (type.isInterface()) {
            return type.isAnnotation() ? "an annotation" : "an interface";
        }
        return type.isEnum() ? "an enum" : "a class";
    }

    private static String access(Member member) {
        return Modifier.toString(
                        member.getModifiers()
                                & (Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC))
                + " ";
    }

    private static String typeParameters(TypeVariable<?>[] variables) {
        return variables.length == 0
                ? ""
                : Stream.of(variables)
                        .map(
                                variable ->
                                        variable + " extends " + names(variable.getBounds(), " & "))
                        .collect(joining(", ", "<", "> "));
    }

    private static String parameters(Executable executable) {
        String types = names(executable.getGenericParameterTypes(), ", ");
        String thrown = names(executable.getGenericExceptionTypes(), ", ");
        return "("
                + (executable.isVarArgs() ? types.replaceFirst("\\[]$", "...") : types)
                + (thrown.isEmpty() ? ")" : ") throws " + thrown);
    }

    private static String names(Type[] types, String separator) {
        return Stream.of(types).map(Type::getTypeName).collect(joining(separator));
    }

    private static boolean isPlatform(Class<?> type) {
        return type.getName().startsWith("java.");
    }

    private static boolean isDirectParent(Class<?> parent, Class<?> type) {
        return parent != Object.class
                && (parent == type.getSuperclass()
                        || List.of(type.getInterfaces()).contains(parent));
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(Member member) {
        return isVisible(member.getModifiers()) && !member.isSynthetic();
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
