package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Link;
import dev.twoq.spring.internal.cache.Tagging;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * Gives the results of one call their tags. They are worked out here, before a cache's wrapper can
 * change the value.
 */
record CallTags(Function<@Nullable Object, List<String>> of, TaggedManagers managers) {
  /** For a result that is not there yet. */
  Tagging later(Supplier<@Nullable Object> result) {
    return new Tagging(() -> of.apply(result.get()), managers::add);
  }

  /**
   * Makes a put under a link. If it cannot have its tags, neither it nor the key's old value stays.
   */
  void put(Link link, Cache cache, Object key, @Nullable Object value) {
    Runnable eviction = () -> link.run(() -> cache.evict(key));
    // A miss waits for the commit by itself.
    BiConsumer<Runnable, Runnable> inTime =
        link.opened().isEmpty() ? link::whenCommitted : (change, inDoubt) -> change.run();
    List<String> names;
    try {
      names = of.apply(value);
    } catch (RuntimeException refused) {
      inTime.accept(
          link.opened().isEmpty() ? eviction : () -> link.opened().forEach(Fill::reject), eviction);
      throw refused;
    }
    AtomicBoolean arrived = new AtomicBoolean();
    Link tagged =
        link.forPut(
            new Tagging(
                () -> names,
                manager -> {
                  arrived.set(true);
                  managers.add(manager);
                }));
    inTime.accept(
        () -> {
          tagged.run(() -> cache.put(key, value));
          if (!arrived.get()) {
            // A wrapper has put it off or handed it to another thread, where it has no link.
            eviction.run();
          }
        },
        eviction);
  }
}
