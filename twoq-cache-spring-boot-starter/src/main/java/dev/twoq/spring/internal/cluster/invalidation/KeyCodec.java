package dev.twoq.spring.internal.cluster.invalidation;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.keys.RecordKeys;
import dev.twoq.spring.internal.keys.Scalar;
import dev.twoq.spring.internal.support.SimpleKeys;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * Writes a key so that another JVM can build an equal one, as part of format 1 of {@link
 * Invalidation}.
 *
 * <p>A key is a tag byte and then: for a scalar, its text; for an enum, its class and its name; for
 * a list or a {@code SimpleKey}, a count and the parts; for a record or a Kotlin data class, its
 * class, a count and the parts. A class name from the channel is never loaded. It can only select a
 * type that this instance has itself used as a key.
 */
public final class KeyCodec {
  static final int MAX_KEY_BYTES = 4096;
  private static final int MAX_DEPTH = 8;

  private final Map<String, Class<?>> knownTypes = new ConcurrentHashMap<>();

  /** Notes the types in a key that this instance may come to hold. */
  void learn(Object key) {
    if (!(key instanceof String || key instanceof Number)) {
      var unused = encode(key);
    }
  }

  /** Returns the key's bytes, or null if it has no stable form or is too large. */
  public byte @Nullable [] encode(Object key) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      return write(key, new DataOutputStream(bytes), 0) && bytes.size() <= MAX_KEY_BYTES
          ? bytes.toByteArray()
          : null;
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  private boolean write(@Nullable Object key, DataOutputStream out, int depth)
      throws IOException, ReflectiveOperationException {
    if (key == null) {
      out.writeByte('0');
      return true;
    }
    for (Scalar scalar : Scalar.ALL) {
      if (scalar.type() == key.getClass()) {
        out.writeByte(scalar.tag());
        out.writeUTF(key.toString());
        return true;
      }
    }
    if (key instanceof Enum<?> constant) {
      out.writeByte('E');
      writeType(constant.getDeclaringClass(), out);
      out.writeUTF(constant.name());
      return true;
    }
    List<?> parts = writeHeader(key, out);
    if (parts == null || depth == MAX_DEPTH || parts.size() > MAX_KEY_BYTES) {
      return false;
    }
    out.writeShort(parts.size());
    for (Object part : parts) {
      if (out.size() > MAX_KEY_BYTES || !write(part, out, depth + 1)) {
        return false;
      }
    }
    return true;
  }

  /** Starts a composite key and returns its parts, or null if the key is of no such kind. */
  private @Nullable List<?> writeHeader(Object key, DataOutputStream out)
      throws IOException, ReflectiveOperationException {
    if (key instanceof List<?> list && isStandard(list.getClass().getName())) {
      out.writeByte('L');
      return list;
    }
    List<@Nullable Object> arguments = SimpleKeys.partsOf(key);
    if (arguments != null) {
      out.writeByte('K');
      return arguments;
    }
    List<@Nullable Object> components = RecordKeys.partsOf(key);
    if (components != null) {
      out.writeByte('R');
      writeType(key.getClass(), out);
    }
    return components;
  }

  /** Any other list may have an {@code equals} of its own. */
  private static boolean isStandard(String listClass) {
    return listClass.startsWith("java.util.") || listClass.startsWith("kotlin.collections.");
  }

  private void writeType(Class<?> type, DataOutputStream out) throws IOException {
    knownTypes.putIfAbsent(type.getName(), type);
    out.writeUTF(type.getName());
  }

  /** Returns the key, or null if this instance cannot build exactly that one. */
  public @Nullable Object decode(byte[] bytes) {
    try {
      Object key = read(new DataInputStream(new ByteArrayInputStream(bytes)), 0);
      // A record's constructor may have changed its arguments.
      return key != null && Arrays.equals(bytes, encode(key)) ? key : null;
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  private @Nullable Object read(DataInputStream in, int depth)
      throws IOException, ReflectiveOperationException {
    int tag = in.readUnsignedByte();
    switch (tag) {
      case '0' -> {
        return null;
      }
      case 'L' -> {
        return new ArrayList<>(Arrays.asList(readParts(in, depth)));
      }
      case 'K' -> {
        return new SimpleKey(readParts(in, depth));
      }
      case 'E' -> {
        Object[] constants = readType(in).getEnumConstants();
        String name = in.readUTF();
        return Arrays.stream(constants)
            .filter(constant -> ((Enum<?>) constant).name().equals(name))
            .findFirst()
            .orElseThrow();
      }
      case 'R' -> {
        return RecordKeys.make(readType(in), readParts(in, depth));
      }
      default -> {
        return Scalar.ALL.stream()
            .filter(scalar -> scalar.tag() == tag)
            .findFirst()
            .orElseThrow()
            .parser()
            .apply(in.readUTF());
      }
    }
  }

  private Class<?> readType(DataInputStream in) throws IOException {
    return requireNonNull(knownTypes.get(in.readUTF()));
  }

  private @Nullable Object[] readParts(DataInputStream in, int depth)
      throws IOException, ReflectiveOperationException {
    int count = in.readUnsignedShort();
    if (depth == MAX_DEPTH || count > in.available()) {
      throw new IOException("The key is too deep or cut short");
    }
    @Nullable Object[] parts = new Object[count];
    for (int i = 0; i < count; i++) {
      parts[i] = read(in, depth + 1);
    }
    return parts;
  }
}
