package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NoOpCache;

/**
 * One cache, as the different parts of the starter see it.
 *
 * @param views the cache for each use
 * @param core null if the cache is switched off
 */
public record ManagedCache(Map<Use, Cache> views, @Nullable TwoQCache<Object, Object> core) {

  public static ManagedCache of(
      Function<Use, Cache> view, @Nullable TwoQCache<Object, Object> core) {
    Map<Use, Cache> views = new EnumMap<>(Use.class);
    Arrays.stream(Use.values()).forEach(use -> views.put(use, view.apply(use)));
    return new ManagedCache(views, core);
  }

  static ManagedCache local(String name, TwoQCache<Object, Object> core) {
    Cache cache = new LocalCache(name, core);
    return of(use -> cache, core);
  }

  static ManagedCache disabled(String name) {
    return of(use -> new NoOpCache(name), null);
  }

  /** Returns what applications get from the manager. */
  public Cache cache() {
    return view(Use.WRITE);
  }

  public Cache view(Use use) {
    return requireNonNull(views.get(use));
  }

  ManagedCache decorated(UnaryOperator<Cache> decorator) {
    return of(use -> decorator.apply(view(use)), core);
  }
}
