package dev.twoq.spring.internal.findings;

import dev.twoq.spring.internal.content.Content;
import dev.twoq.spring.internal.content.Fingerprint;
import dev.twoq.spring.internal.support.Classes;
import dev.twoq.spring.internal.support.SimpleKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Notices keys that compare by identity and are made anew for each call. A long-lived object, such
 * as a singleton, is a sound key without {@code equals}. So it takes several different objects with
 * the same content.
 */
final class IdentityKeys {
  private static final int ENOUGH_COPIES = 3;
  private static final int MAX_REMEMBERED = 256;

  /**
   * The identity hashes that have been seen with each content. Guarded by this object's monitor.
   */
  private final Map<Long, Set<Integer>> seen = new HashMap<>();

  /** Returns the type of the key or of a part of it, once that is known to be such a key. */
  @Nullable Class<?> repeatedType(Object key) {
    Object part = partWithoutEquals(key);
    Fingerprint content = part == null ? null : Content.of(part);
    return part != null
            && content != null
            && content.comparable()
            && content.whole()
            && isRepeated(content.hash(), System.identityHashCode(part))
        ? part.getClass()
        : null;
  }

  private synchronized boolean isRepeated(long content, int identity) {
    if (seen.size() >= MAX_REMEMBERED) {
      seen.clear();
    }
    Set<Integer> copies = seen.computeIfAbsent(content, unused -> new HashSet<>());
    return copies.size() >= ENOUGH_COPIES
        || (copies.add(identity) && copies.size() >= ENOUGH_COPIES);
  }

  private static @Nullable Object partWithoutEquals(@Nullable Object key) {
    if (key == null || key instanceof Class) {
      return null;
    }
    List<?> parts = key instanceof ArrayList<?> list ? list : SimpleKeys.comparedPartsOf(key);
    if (parts == null) {
      return Classes.hasOwnEquals(key.getClass()) ? null : key;
    }
    return parts.stream()
        .flatMap(part -> Stream.ofNullable(partWithoutEquals(part)))
        .findFirst()
        .orElse(null);
  }
}
