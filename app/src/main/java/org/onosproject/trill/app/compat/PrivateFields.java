package org.onosproject.trill.app.compat;

import com.google.common.reflect.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads and writes the private fields of ONOS's objects, and passes calls on to them. */
final class PrivateFields {
    private PrivateFields() {}

    /** The field may be a superclass's. */
    static Field find(Object owner, String name) throws NoSuchFieldException {
        for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    field.setAccessible(true);
                    return field;
                }
            }
        }
        throw new NoSuchFieldException(owner.getClass().getName() + "." + name);
    }

    static Object get(Object owner, String name) throws ReflectiveOperationException {
        return find(owner, name).get(owner);
    }

    static Map<?, ?> map(Object owner, String name) throws ReflectiveOperationException {
        return (Map<?, ?>) get(owner, name);
    }

    /** Makes a call that a proxy has taken, and throws what that throws. */
    static Object forward(Object target, Method method, Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    /**
     * Puts a proxy in place of the object in a field, whose type must be an interface. Gives what
     * puts the object back.
     *
     * @param handler is given the object
     */
    static Runnable intercept(
            Object owner, String name, Function<Object, InvocationHandler> handler)
            throws ReflectiveOperationException {
        Field field = find(owner, name);
        Object original = field.get(owner);
        field.set(owner, Reflection.newProxy(field.getType(), handler.apply(original)));
        return () -> {
            try {
                field.set(owner, original);
            } catch (IllegalAccessException e) {
                throw new IllegalStateException("the field was made accessible", e);
            }
        };
    }
}
