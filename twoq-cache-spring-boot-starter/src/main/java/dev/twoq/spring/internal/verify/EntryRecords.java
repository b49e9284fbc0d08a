package dev.twoq.spring.internal.verify;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.content.Content;
import dev.twoq.spring.internal.content.Fingerprint;
import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.Origin;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a verified cache remembers of how each entry came to be. It is kept beside the cache, so
 * that other caches' entries are no larger.
 */
final class EntryRecords {
  private static final int SPARE = 256;

  /**
   * The call that loaded a value.
   *
   * @param arguments a fingerprint of each; none if they are all in the key
   */
  record Load(MethodInspector method, List<Long> arguments) {

    static boolean counts(Origin origin, Class<?> type) {
      return !type.getName().equals("kotlin.coroutines.Continuation")
          && !(origin.inspector().forEachElement && Iterable.class.isAssignableFrom(type));
    }
  }

  /**
   * One entry.
   *
   * @param identity tells its value from one that was put without our knowledge
   * @param skipped with the hash, the parts of a {@link Fingerprint}; null if the value is too
   *     large to compare
   * @param load null for a value that was put
   * @param replaced the record of the value that a verification found wrong and replaced with this
   *     one
   * @param uncommitted if a writing transaction stored the value, tells whether that is still open
   */
  record Entry(
      int identity,
      long hash,
      @Nullable Set<Field> skipped,
      long storedAt,
      @Nullable Load load,
      @Nullable Entry replaced,
      @Nullable BooleanSupplier uncommitted) {
    static Entry of(
        @Nullable Object value,
        long storedAt,
        @Nullable Load load,
        @Nullable Entry replaced,
        @Nullable BooleanSupplier uncommitted) {
      Fingerprint content = Content.of(value);
      return new Entry(
          System.identityHashCode(value),
          content.hash(),
          content.comparable() ? content.skipped() : null,
          storedAt,
          load,
          replaced,
          uncommitted);
    }

    /** Tells whether a value is known to differ from what was stored. */
    boolean differsFrom(@Nullable Object value) {
      return skipped != null && Content.differs(new Fingerprint(hash, true, true, skipped), value);
    }

    Entry withoutHistory() {
      return new Entry(identity, hash, skipped, storedAt, load, null, null);
    }
  }

  /**
   * A value is recorded before it is known whether it will be stored, so the record of the value
   * that the cache holds must stay beside it.
   */
  private record Candidates(Entry latest, @Nullable Entry earlier) {
    @Nullable Entry of(@Nullable Object value) {
      int identity = System.identityHashCode(value);
      if (latest.identity == identity) {
        return latest;
      }
      return earlier != null && earlier.identity == identity ? earlier : null;
    }
  }

  private final TwoQCache<Object, Object> cache;
  private final Map<Object, Candidates> entries = new ConcurrentHashMap<>();
  private final Map<MethodInspector, Load> withoutArguments = new ConcurrentHashMap<>();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private volatile int sweepAt = SPARE;

  EntryRecords(TwoQCache<Object, Object> cache) {
    this.cache = cache;
  }

  /** Records outlive their entries until there are twice as many as after the last sweep. */
  void put(Object id, Entry entry) {
    if (entries.size() >= sweepAt && sweeping.compareAndSet(false, true)) {
      try {
        entries.keySet().removeIf(known -> !cache.contains(known));
        sweepAt = 2 * entries.size() + SPARE;
      } finally {
        sweeping.set(false);
      }
    }
    Object held = cache.peek(id);
    entries.compute(
        id,
        (same, known) ->
            new Candidates(
                entry, known == null ? null : requireNonNullElse(known.of(held), known.latest)));
  }

  @Nullable Entry of(Object id, @Nullable Object value) {
    Candidates known = entries.get(id);
    return known == null ? null : known.of(value);
  }

  Load loadOf(Origin origin) {
    MethodInspector method = origin.inspector();
    if (method.keyHasAllArguments) {
      return withoutArguments.computeIfAbsent(method, own -> new Load(own, List.of()));
    }
    Class<?>[] types = method.method.getParameterTypes();
    @Nullable Object[] given = origin.arguments();
    return new Load(
        method,
        IntStream.range(0, given.length)
            .mapToObj(i -> Load.counts(origin, types[i]) ? Content.of(given[i]).hash() : 0)
            .toList());
  }
}
