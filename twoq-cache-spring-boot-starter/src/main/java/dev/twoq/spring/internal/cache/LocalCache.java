package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Found;
import dev.twoq.cache.internal.seam.Terms;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Spring's {@link Cache} on a core cache. Each operation picks up the call's {@link Link}, if an
 * annotation made it. The protected methods are where a cluster adds its part.
 */
public class LocalCache implements Cache {
  private final String name;
  protected final TwoQCache<Object, Object> core;
  protected final Engine<Object, Object> engine;
  final CallOptions options;

  protected LocalCache(String name, TwoQCache<Object, Object> core, CallOptions options) {
    this.name = name;
    this.core = core;
    this.options = options;
    engine = Engine.of(core);
    if (options.refreshExecutor() != null && !engine.refreshes()) {
      throw new InvalidSettingException(
          "refreshExecutor", options.refreshExecutor().getClass(), "it needs refreshAfter");
    }
    engine.splitKeysWith(SimpleKeys::comparedPartsOf);
  }

  /** Returns one of a manager's own caches without its decorator for transactions; or null. */
  public static @Nullable LocalCache behind(@Nullable Cache cache) {
    if (cache instanceof TransactionalCache transactional) {
      return transactional.target;
    }
    return cache instanceof LocalCache local ? local : null;
  }

  /** See {@link Engine#hit}. */
  public final @Nullable Object hit(Object key) {
    return engine.hit(key);
  }

  /** Tells whether a miss is no more than {@link #lookUp}, {@link #open} and {@link #complete}. */
  public final boolean missesPlainly() {
    return !hasSecondLevel() && options.equals(CallOptions.NONE);
  }

  public final Found<Object> lookUp(Object key) {
    return engine.lookUp(key, false);
  }

  public final Fill open(Object key, Found<Object> found) {
    return open(key, found, Link.NONE);
  }

  /** Stores the result of a miss. */
  public final void complete(Fill fill, @Nullable Object value) {
    if (engine.accepts(value)) {
      fill.put(value);
    } else {
      fill.reject();
      checkNull(value);
    }
  }

  /** Tells whether the cache is switched on. One that is off holds nothing, and shares no run. */
  public final boolean isOn() {
    return engine.isOn();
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
  public final @Nullable ValueWrapper get(Object key) {
    Link link = Link.take();
    try {
      Object hit = link == Link.NONE ? engine.hit(key) : Engine.NO_HIT;
      if (hit != Engine.NO_HIT) {
        return new SimpleValueWrapper(hit);
      }
      Found<Object> found = find(key, link);
      if (found.state() == Found.State.FRESH) {
        return new SimpleValueWrapper(found.value());
      }
      CompletableFuture<@Nullable ValueWrapper> shared = missed(key, found, link);
      return shared == null ? null : shared.join();
    } finally {
      link.putBack();
    }
  }

  @Override
  public final @Nullable CompletableFuture<?> retrieve(Object key) {
    Link link = Link.take();
    try {
      Found<Object> found = find(key, link);
      if (found.state() == Found.State.FRESH) {
        return CompletableFuture.completedFuture(new SimpleValueWrapper(found.value()));
      }
      CompletableFuture<@Nullable ValueWrapper> shared = missed(key, found, link);
      return shared == null ? null : forCaller(shared);
    } finally {
      link.putBack();
    }
  }

  /** Looks a key up as the link says. What it finds to be fresh is what the caller gets. */
  private Found<Object> find(Object key, Link link) {
    return switch (link.modeFor(this)) {
      case LOOK_UP -> engine.lookUp(key, false);
      case LOOK_UP_OR_DEFER -> findOrDefer(key, link);
      case REFRESH, REFRESH_IN_BACKGROUND -> new Found<>(Found.State.DUE, null);
      case OPEN -> new Found<>(Found.State.ABSENT, null);
      case REPLAY -> new Found<>(Found.State.FRESH, link.replayed);
    };
  }

  private Found<Object> findOrDefer(Object key, Link link) {
    Executor executor = options.refreshExecutor();
    Found<Object> found = engine.lookUp(key, executor != null);
    if (executor == null || found.state() != Found.State.DUE) {
      return found;
    }
    link.due = new Link.Due(this, key, executor);
    return new Found<>(Found.State.FRESH, found.value());
  }

  /** Opens the miss for the put that will follow, and asks the second level if there is one. */
  private @Nullable CompletableFuture<@Nullable ValueWrapper> missed(
      Object key, Found<Object> found, Link link) {
    if (!link.fills && !hasSecondLevel()) {
      return null;
    }
    Fill fill = open(key, found, link);
    CompletableFuture<@Nullable ValueWrapper> shared =
        link.modeFor(this) == Link.Mode.OPEN ? null : askSecondLevel(fill);
    return link.fills || shared == null
        ? shared
        : shared.whenComplete((value, failure) -> fill.abandonUnlessPut());
  }

  private Fill open(Object key, Found<Object> found, Link link) {
    aboutToLoad(key);
    Fill fill = new Fill(this, key, found.state() == Found.State.DUE, link);
    if (link.fills) {
      link.add(fill);
    }
    return fill;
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
    Link link = Link.take();
    try {
      Found<Object> found = find(key, link);
      return (T)
          (found.state() == Found.State.FRESH
              ? found.value()
              : load(key, found, link, () -> unmarked(loader.call())));
    } catch (LoadException e) {
      throw new LoadFailed(name, key, loader, requireNonNull(e.getCause()));
    } catch (Error e) {
      throw new LoadFailed(name, key, loader, e);
    } finally {
      link.putBack();
    }
  }

  private @Nullable Object load(Object key, Found<Object> found, Link link, Callable<?> loader) {
    boolean refresh = found.state() == Found.State.DUE;
    if (!mustLoadAlone(link)) {
      aboutToLoad(key);
      return engine.load(key, refresh, terms -> fetch(key, refresh, loader, terms));
    }
    Fill fill = open(key, found, link);
    CompletableFuture<@Nullable ValueWrapper> shared = askSecondLevel(fill);
    ValueWrapper hit = shared == null ? null : shared.join();
    return hit != null ? hit.get() : alone(fill, link).run(loader);
  }

  @Override
  @SuppressWarnings("unchecked")
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> loader) {
    Link link = Link.take();
    try {
      Found<Object> found = find(key, link);
      return (CompletableFuture<T>)
          (found.state() == Found.State.FRESH
              ? CompletableFuture.completedFuture(found.value())
              : loadAsync(key, found, link, () -> loader.get().thenApply(LocalCache::unmarked)));
    } finally {
      link.putBack();
    }
  }

  private CompletableFuture<?> loadAsync(
      Object key, Found<Object> found, Link link, Supplier<? extends CompletableFuture<?>> loader) {
    boolean refresh = found.state() == Found.State.DUE;
    if (!mustLoadAlone(link)) {
      aboutToLoad(key);
      return engine.loadAsync(key, refresh, terms -> fetchAsync(key, refresh, loader, terms));
    }
    Fill fill = open(key, found, link);
    PrivateLoad load = alone(fill, link);
    CompletableFuture<@Nullable ValueWrapper> shared = askSecondLevel(fill);
    return shared == null
        ? load.start(loader)
        : forCaller(shared)
            .thenCompose(
                hit ->
                    hit != null
                        ? CompletableFuture.completedFuture(hit.get())
                        : load.start(loader).thenApply(Object.class::cast));
  }

  private boolean mustLoadAlone(Link link) {
    return !isOn()
        || link.modeFor(this) == Link.Mode.REFRESH_IN_BACKGROUND
        || (link.transactional && Transactions.mayHaveWritten());
  }

  private PrivateLoad alone(Fill fill, Link link) {
    return new PrivateLoad(this, fill, link.modeFor(this) != Link.Mode.REFRESH_IN_BACKGROUND);
  }

  @Override
  public final void put(Object key, @Nullable Object given) {
    Object value = unmarked(given);
    Link link = Link.take();
    try {
      Fill fill = link.find(this, key);
      if (fill == null) {
        write(key, value, link.async);
      } else {
        complete(fill, value);
      }
    } finally {
      link.putBack();
    }
  }

  @Override
  public final @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return writeIfAbsent(key, unmarked(value));
  }

  /** Spring's marker for null has more than one instance, and means null in all of them. */
  private static @Nullable Object unmarked(@Nullable Object value) {
    return value instanceof NullValue ? null : value;
  }

  protected @Nullable ValueWrapper writeIfAbsent(Object key, @Nullable Object value) {
    checkNull(value);
    Cached<Object> present = core.putIfAbsent(key, value);
    return present == null ? null : new SimpleValueWrapper(present.value());
  }

  protected final void checkNull(@Nullable Object value) {
    if (!engine.accepts(value)) {
      throw new IllegalArgumentException(
          "Cache '"
              + name
              + "' was given null, but its allow-null-values is false."
              + " Allow nulls, or add unless = \"#result == null\" to the annotation");
    }
  }

  @Override
  public final void evict(Object key) {
    evictIfPresent(key);
  }

  @Override
  public final boolean evictIfPresent(Object key) {
    Link link = Link.take();
    try {
      return remove(key, link.async);
    } finally {
      link.putBack();
    }
  }

  @Override
  public final void clear() {
    invalidate();
  }

  @Override
  public boolean invalidate() {
    return core.clear() > 0;
  }

  /** Stores a value that has been written to the source. An asynchronous caller must not wait. */
  protected void write(Object key, @Nullable Object value, boolean async) {
    checkNull(value);
    core.put(key, value);
  }

  protected boolean remove(Object key, boolean async) {
    return core.remove(key);
  }

  /** Hears of a key before the source is asked for it. */
  protected void aboutToLoad(Object key) {}

  /** Hears that a refresh had nothing to cache, and the local value is gone. */
  protected void refreshFoundNothing(Object key, boolean async) {}

  protected boolean hasSecondLevel() {
    return false;
  }

  /** Returns null if there is none. A hit there ends the miss. */
  protected @Nullable CompletableFuture<@Nullable ValueWrapper> askSecondLevel(Fill fill) {
    return null;
  }

  /** Returns a future on whose completion the application's code may run. */
  protected <T extends @Nullable Object> CompletableFuture<T> forCaller(CompletableFuture<T> call) {
    return call;
  }

  /** Fetches what a shared, blocking load stores. */
  protected @Nullable Object fetch(Object key, boolean refresh, Callable<?> loader, Terms terms)
      throws Exception {
    return loader.call();
  }

  /** Fetches what a shared, asynchronous load stores. */
  protected CompletableFuture<?> fetchAsync(
      Object key, boolean refresh, Supplier<? extends CompletableFuture<?>> loader, Terms terms) {
    return loader.get();
  }
}
