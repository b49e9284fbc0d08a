package dev.twoq.spring.internal.cluster;

import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Some keys as bytes, or all the keys that there are. Not thread-safe. */
final class Keys {
  private final Set<ByteBuffer> some = new LinkedHashSet<>();
  private boolean all;

  /** Takes null for all. */
  static Keys of(byte @Nullable [] key) {
    Keys keys = new Keys();
    keys.add(key);
    return keys;
  }

  void add(byte @Nullable [] key) {
    if (key == null) {
      all = true;
      some.clear();
    } else if (!all) {
      some.add(ByteBuffer.wrap(key));
    }
  }

  void addAll(Keys more) {
    if (more.all) {
      add(null);
    } else if (!all) {
      some.addAll(more.some);
    }
  }

  /** Makes some keys into all, which takes no room. */
  void widen() {
    if (!some.isEmpty()) {
      add(null);
    }
  }

  boolean contains(byte[] key) {
    return all || some.contains(ByteBuffer.wrap(key));
  }

  boolean isAll() {
    return all;
  }

  boolean isEmpty() {
    return size() == 0;
  }

  int size() {
    return all ? 1 : some.size();
  }

  List<byte[]> list() {
    return some.stream().map(ByteBuffer::array).toList();
  }
}
