package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Terms;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.SimpleValueWrapper;

/** Spring's {@link Cache} on a core cache. */
public class LocalCache implements Cache {
  private final String name;
  protected final TwoQCache<Object, Object> core;
  protected final Engine<Object, Object> engine;

  protected LocalCache(String name, TwoQCache<Object, Object> core) {
    this.name = name;
    this.core = core;
    engine = Engine.of(core);
    engine.splitKeysWith(SimpleKeys::comparedPartsOf);
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final TwoQCache<Object, Object> getNativeCache() {
    return core;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return wrap(core.lookup(key));
  }

  @Override
  @SuppressWarnings("unchecked")
  public final <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper wrapper = get(key);
    Object value = wrapper == null ? null : wrapper.get();
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException(
          "The value in cache '"
              + name
              + "' is a "
              + value.getClass().getName()
              + ", not a "
              + type.getName());
    }
    return (T) value;
  }

  @Override
  @SuppressWarnings("unchecked")
  public final <T> @Nullable T get(Object key, Callable<T> loader) {
    try {
      return (T) engine.load(key, terms -> load(key, loader, terms));
    } catch (LoadException e) {
      throw failure(key, loader, requireNonNull(e.getCause()));
    } catch (Error e) {
      throw failure(key, loader, e);
    }
  }

  /** Fetches what a blocking load stores. */
  protected @Nullable Object load(Object key, Callable<?> loader, Terms terms) throws Exception {
    return loader.call();
  }

  /**
   * Spring's message quotes the key, which would reach logs; the key stays available as a property.
   */
  private ValueRetrievalException failure(Object key, Callable<?> loader, Throwable cause) {
    return new LoadFailed(name, key, loader, cause);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper hit = wrap(core.lookup(key));
    return hit == null ? null : CompletableFuture.completedFuture(hit);
  }

  @Override
  @SuppressWarnings("unchecked")
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> loader) {
    return (CompletableFuture<T>) engine.loadAsync(key, terms -> loadAsync(key, loader, terms));
  }

  /** Fetches what an asynchronous load stores. */
  protected CompletableFuture<?> loadAsync(
      Object key, Supplier<? extends CompletableFuture<?>> loader, Terms terms) {
    return loader.get();
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    try {
      core.put(key, value);
    } catch (IllegalArgumentException e) {
      throw value == null ? nullNotAllowed(e) : e;
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    try {
      return wrap(core.putIfAbsent(key, value));
    } catch (IllegalArgumentException e) {
      throw value == null ? nullNotAllowed(e) : e;
    }
  }

  protected final IllegalArgumentException nullNotAllowed(@Nullable Throwable cause) {
    return new IllegalArgumentException(
        "Cache '"
            + name
            + "' was given null, but its allow-null-values is false."
            + " Allow nulls, or add unless = \"#result == null\" to the annotation",
        cause);
  }

  @Override
  public final void evict(Object key) {
    evictIfPresent(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return core.remove(key);
  }

  @Override
  public final void clear() {
    invalidate();
  }

  @Override
  public boolean invalidate() {
    return core.clear() > 0;
  }

  protected static @Nullable ValueWrapper wrap(@Nullable Cached<Object> cached) {
    return cached == null ? null : new SimpleValueWrapper(cached.value());
  }

  private static final class LoadFailed extends ValueRetrievalException {
    private static final long serialVersionUID = 1;

    private final String cacheName;

    LoadFailed(String cacheName, Object key, Callable<?> loader, Throwable cause) {
      super(key, loader, cause);
      this.cacheName = cacheName;
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString")
    public String getMessage() {
      return "A value for cache '" + cacheName + "' could not be loaded";
    }
  }
}
