package dev.twoq.cache.internal.table;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a class offers for ordering its instances.
 *
 * @param comparableAs the type whose instances it can be compared to, among them all that it equals
 * @param components the fields of a record that is equal to another exactly when they all are
 */
record KeyType(@Nullable Class<?> comparableAs, @Nullable List<Field> components) {

  static KeyType of(Class<?> type) {
    try {
      Method equals = type.getMethod("equals", Object.class);
      Class<?> comparable = comparableAs(type);
      // Otherwise it may equal an instance of a sibling class, which has another order or none.
      if (comparable != null
          && (equals.getDeclaringClass() == Object.class
              || equals.getDeclaringClass() == Enum.class
              || comparable.isAssignableFrom(equals.getDeclaringClass()))) {
        return new KeyType(comparable, null);
      }
      return new KeyType(null, type.isRecord() && isGenerated(equals) ? components(type) : null);
    } catch (ReflectiveOperationException | IOException | LinkageError cannotLookInside) {
      return new KeyType(null, null);
    }
  }

  /** Returns the widest type, of those that this one is, that a {@code compareTo} of it takes. */
  private static @Nullable Class<?> comparableAs(Class<?> type) {
    if (!Comparable.class.isAssignableFrom(type)) {
      return null;
    }
    if (Enum.class.isAssignableFrom(type)) {
      return type.isEnum() ? type : type.getSuperclass();
    }
    Class<?> widest = null;
    for (Method method : type.getMethods()) {
      if (method.getName().equals("compareTo")
          && method.getParameterCount() == 1
          && !method.isBridge()
          && !Modifier.isAbstract(method.getModifiers())) {
        Class<?> other = method.getParameterTypes()[0];
        other = other == Object.class ? method.getDeclaringClass() : other;
        if (other.isAssignableFrom(type) && (widest == null || other.isAssignableFrom(widest))) {
          widest = other;
        }
      }
    }
    return widest;
  }

  /**
   * Reflection cannot tell the compiler's {@code equals} from a looser one written by hand, so this
   * looks in the class file for its eight bytes of code: load both, invokedynamic, return.
   */
  private static boolean isGenerated(Method equals) throws IOException {
    Class<?> type = equals.getDeclaringClass();
    try (InputStream file =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return file != null
          && Modifier.isFinal(equals.getModifiers())
          && Pattern.compile("(?s)\\x00\\x00\\x00\\x08\\x2A\\x2B\\xBA..\\x00\\x00\\xAC")
              .matcher(new String(file.readAllBytes(), StandardCharsets.ISO_8859_1))
              .find();
    }
  }

  private static @Nullable List<Field> components(Class<?> type) throws NoSuchFieldException {
    List<Field> fields = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      Field field = type.getDeclaredField(component.getName());
      if (!field.trySetAccessible()) {
        return null;
      }
      fields.add(field);
    }
    return fields;
  }
}
