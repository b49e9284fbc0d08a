package dev.twoq.spring.internal.store;

import dev.twoq.cache.Cached;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.support.SimpleKeys;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;
import org.springframework.cache.support.SimpleValueWrapper;

/** The entries that one cache holds on this instance. */
public final class LocalStore implements CacheWriter {
  private static final long VERIFICATION = 1L << 31;
  private static final long ALWAYS_GUARDED = 1L << 62;

  public final String name;
  public final TwoQCache<Object, Object> core;
  public final Engine<Object, Object> engine;
  public final @Nullable KeyNamespaces namespaces;
  public final TagEvictor manager;

  private final ChangeHistory history = new ChangeHistory();
  private final ChangeHistory namespaceClears = new ChangeHistory();

  /**
   * Counts the open transactions that have changed the cache, and each {@link #VERIFICATION} under
   * way. It also has the bit {@link #ALWAYS_GUARDED}.
   */
  private volatile long guards;

  private volatile boolean tagged;
  private volatile boolean untrackedReads;

  public LocalStore(
      String name,
      TwoQCache<Object, Object> core,
      @Nullable KeyNamespaces namespaces,
      TagEvictor manager) {
    this.name = name;
    this.core = core;
    this.namespaces = namespaces;
    this.manager = manager;
    engine = Engine.of(core);
    engine.splitKeysWith(SimpleKeys::comparedPartsOf);
  }

  /**
   * Tells whether a hit may depend on the caller's transaction or enclosing load. While it cannot,
   * a hit reads no thread-local.
   */
  public boolean isGuarded() {
    return guards != 0;
  }

  /** Hears that a key may be loaded while it still has a value. */
  public void guardPermanently() {
    if (guards < ALWAYS_GUARDED) {
      synchronized (this) {
        guards |= ALWAYS_GUARDED;
      }
    }
  }

  synchronized void countWriters(int change) {
    guards += change;
  }

  /** Tells whether an open transaction has changed the cache, or evicted tags that it may have. */
  public boolean hasWriters() {
    return guards % VERIFICATION != 0 || (tagged && manager.hasWriters());
  }

  public synchronized void countVerifications(int change) {
    guards += change * VERIFICATION;
  }

  /** Call it before an entry with tags is stored. */
  public void expectTags() {
    if (!tagged) {
      guardPermanently();
      tagged = true;
    }
  }

  public boolean mayHaveTags() {
    return tagged;
  }

  /** Hears that a load has read tables whose writes will not evict its result. */
  public void noteUntrackedRead() {
    if (!untrackedReads) {
      guardPermanently();
      untrackedReads = true;
    }
  }

  public boolean hasUntrackedReads() {
    return untrackedReads;
  }

  /** Returns null in a cache that has no namespaces. */
  public @Nullable String namespaceOf(Object id) {
    return namespaces == null ? null : namespaces.namespaceOf(id);
  }

  /** Records that a committed change has outdated these ids. */
  public void recordChange(Collection<Object> ids) {
    // Another instance may name a key without its namespace.
    ids.forEach(id -> history.recordChange(Scoped.keyOf(id)));
  }

  /** The same for all of a namespace, or for all entries if that is null. */
  public void recordClear(@Nullable String namespace) {
    if (namespace == null || namespaces == null) {
      history.recordClear();
    } else {
      namespaceClears.recordChange(namespace);
    }
  }

  /** See {@link ChangeHistory#changedSince}. */
  public boolean changedSince(Object id, long stamp) {
    return history.changedSince(Scoped.keyOf(id), stamp)
        || (namespaces != null
            && stamp != ChangeHistory.UNDATED
            && clearedSince(namespaces.namespaceOf(id), stamp));
  }

  /** A clear also takes the longer namespaces that start with its own. */
  private boolean clearedSince(String namespace, long stamp) {
    return IntStream.rangeClosed(0, namespace.length())
        .anyMatch(length -> namespaceClears.changedSince(namespace.substring(0, length), stamp));
  }

  /** Tells whether the key's live entry holds this very value. */
  public boolean holds(Object id, @Nullable Object value) {
    return core.peek(id) == value && (value != null || core.contains(id));
  }

  /** Spring's marker for null has more than one instance, and means null in all of them. */
  public static @Nullable Object unmarked(@Nullable Object value) {
    return value instanceof NullValue ? null : value;
  }

  /** Throws for a null that the cache does not allow. */
  public void checkNull(@Nullable Object value) {
    if (!engine.accepts(value)) {
      throw new IllegalArgumentException(
          "Cache '"
              + name
              + "' is configured to not allow null values but null was provided."
              + " Set its allow-null-values to true, or add unless = \"#result == null\" to the annotation");
    }
  }

  @Override
  public boolean put(
      Object id,
      @Nullable Object value,
      @Nullable EntryTags tags,
      @Nullable Miss<Object> claim,
      boolean async) {
    checkNull(value);
    if (claim == null) {
      core.put(id, value);
      return true;
    }
    return claim.completeAsWrite(value, tags);
  }

  @Override
  public Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp) {
    checkNull(value);
    Cached<Object> present = core.putIfAbsent(id, value);
    return present == null ? null : new SimpleValueWrapper(present.value());
  }

  @Override
  public boolean evict(List<Object> ids, boolean async) {
    boolean held = false;
    for (Object id : ids) {
      held |= core.remove(id);
    }
    return held;
  }

  /** Returns the ids of the live entries with this name. A null namespace stands for all. */
  public List<Object> idsNamed(@Nullable String namespace, KeyName name) {
    return core.keys().stream().filter(id -> isNamed(id, namespace, name)).toList();
  }

  private boolean isNamed(Object id, @Nullable String namespace, KeyName name) {
    return (namespace == null || namespaces == null || namespace.equals(namespaceOf(id)))
        && name.matches(Scoped.keyOf(id));
  }

  public Object idOf(@Nullable String namespace, Object key) {
    return namespaces == null || namespace == null ? key : namespaces.idOf(namespace, key);
  }

  @Override
  public void evictNamed(@Nullable String namespace, KeyName name) {
    // The history goes by hash codes, and a name has none.
    recordClear(namespace);
    engine.removeKeysIf(id -> isNamed(id, namespace, name));
  }

  @Override
  public boolean clear(@Nullable String namespace, boolean async) {
    KeyNamespaces known = namespaces;
    return (known == null || namespace == null
            ? core.clear()
            : engine.removeKeysIf(id -> KeyNamespaces.covers(namespace, known.namespaceOf(id))))
        > 0;
  }
}
