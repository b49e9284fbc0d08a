package dev.twoq.spring.internal.keys;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** One key of each class that a cache has used. It tells the types of a named key's parts. */
public final class KeyExamples {
  private static final int MAX_CLASSES = 16;

  private final Map<Class<?>, Object> byClass = new ConcurrentHashMap<>();

  public void learn(Object key) {
    if (!byClass.containsKey(key.getClass()) && byClass.size() < MAX_CLASSES) {
      byClass.putIfAbsent(key.getClass(), key);
    }
  }

  /** Returns the keys of those classes that have this name. */
  public List<Object> named(KeyName name) {
    return byClass.values().stream()
        .map(example -> KeyParts.rebuild(example, name.parts()))
        .filter(Objects::nonNull)
        .filter(name::matches)
        .toList();
  }
}
