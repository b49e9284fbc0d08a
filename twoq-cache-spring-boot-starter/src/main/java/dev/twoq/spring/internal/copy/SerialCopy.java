package dev.twoq.spring.internal.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Copies by Java serialization. The copy has the very classes of the original, whichever loaders
 * they are from.
 */
final class SerialCopy {
  private SerialCopy() {}

  static Object of(Object value) {
    Queue<Class<?>> classes = new ArrayDeque<>();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    try {
      try (ObjectOutputStream out =
          new ObjectOutputStream(bytes) {
            @Override
            protected void annotateClass(Class<?> type) {
              classes.add(type);
            }

            @Override
            protected void annotateProxyClass(Class<?> type) {
              classes.add(type);
            }
          }) {
        out.writeObject(value);
      }
      try (ObjectInputStream in =
          new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
            @Override
            protected Class<?> resolveClass(ObjectStreamClass description) {
              return classes.remove();
            }

            @Override
            protected Class<?> resolveProxyClass(String[] interfaces) {
              return classes.remove();
            }
          }) {
        return in.readObject();
      }
    } catch (IOException | ClassNotFoundException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
