package dev.twoq.jcache.internal;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.function.Consumer;

/**
 * Supplies the core caches behind a manager's JCache caches; see {@link JCacheManager#setSource}.
 *
 * <p>The supplier may clear, resize or switch off such a cache at any time. Its keys equal the
 * application's. Its values are the adapter's own objects, so nobody else may write to it.
 */
public interface CacheSource {
  /** Builds caches with no settings but those that it is handed. */
  CacheSource DEFAULT =
      new CacheSource() {
        @Override
        public TwoQCache<Object, Object> create(
            String name, Sizing sizing, Consumer<TwoQCacheBuilder<Object, Object>> required) {
          TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
          sizing.applyTo(builder);
          required.accept(builder);
          return builder.build();
        }

        @Override
        public void release(String name) {}
      };

  /**
   * Builds an empty cache.
   *
   * @param sizing what the application chose, which may be overridden
   * @param required sets the expiry, removal listener and scheduler. It must be applied last.
   */
  TwoQCache<Object, Object> create(
      String name, Sizing sizing, Consumer<TwoQCacheBuilder<Object, Object>> required);

  /** Is called once when a cache from this source has been closed or destroyed. */
  void release(String name);

  /**
   * Returns the time in nanoseconds. A source that gives its caches a ticker must return that
   * ticker's time, since the adapter works out how much of an entry's life is left. It is first
   * asked after {@link #create}.
   */
  default long nanoTime() {
    return System.nanoTime();
  }
}
