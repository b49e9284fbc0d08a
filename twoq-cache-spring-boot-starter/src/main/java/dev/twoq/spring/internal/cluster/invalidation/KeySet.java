package dev.twoq.spring.internal.cluster.invalidation;

import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Some keys as bytes, or all the keys that there are. Not thread-safe. */
public final class KeySet {
  private final Set<ByteBuffer> some = new LinkedHashSet<>();
  private boolean all;

  /** Takes null for all. */
  public static KeySet of(byte @Nullable [] key) {
    KeySet keys = new KeySet();
    keys.add(key);
    return keys;
  }

  public void add(byte @Nullable [] key) {
    if (key == null) {
      all = true;
      some.clear();
    } else if (!all) {
      some.add(ByteBuffer.wrap(key));
    }
  }

  public void addAll(KeySet more) {
    if (more.all) {
      add(null);
    } else if (!all) {
      some.addAll(more.some);
    }
  }

  /** Makes some keys into all, which takes no room. */
  public void widen() {
    if (!some.isEmpty()) {
      add(null);
    }
  }

  public boolean contains(byte[] key) {
    return all || some.contains(ByteBuffer.wrap(key));
  }

  public boolean isAll() {
    return all;
  }

  public boolean isEmpty() {
    return size() == 0;
  }

  public int size() {
    return all ? 1 : some.size();
  }

  public List<byte[]> list() {
    return some.stream().map(ByteBuffer::array).toList();
  }
}
