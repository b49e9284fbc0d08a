package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Found;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Scoped;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.NullValue;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Spring's {@link Cache} on a core cache. Each operation picks up the call's {@link Link}, if an
 * annotation made it. The protected methods are where a cluster adds its part; they take a key as
 * its id in the {@link Scopes}.
 */
public class LocalCache implements Cache {
  private final String name;
  protected final TwoQCache<Object, Object> core;
  protected final Engine<Object, Object> engine;
  final CallOptions options;
  final @Nullable Scopes scopes;
  final TagEvictor tags;

  protected LocalCache(
      String name,
      TwoQCache<Object, Object> core,
      CallOptions options,
      @Nullable Scopes scopes,
      TagEvictor tags) {
    this.tags = tags;
    this.name = name;
    this.core = core;
    this.options = options;
    this.scopes = scopes;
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
    return engine.hit(idOf(key, Link.NONE));
  }

  private Object idOf(Object key, Link link) {
    return scopes == null ? key : scopes.idOf(requireNonNull(link.scopeIn(this)), key);
  }

  /** Tells whether a miss is no more than {@link #lookUp}, {@link #open} and {@link #complete}. */
  public final boolean missesPlainly() {
    return secondLevel() == null && scopes == null && options.equals(CallOptions.NONE);
  }

  public final Found<Object> lookUp(Object key) {
    return engine.lookUp(key, false);
  }

  public final Fill open(Object key, Found<Object> found) {
    return open(key, found, false, Link.NONE);
  }

  /** Stores the result of a miss. */
  public final void complete(Fill fill, @Nullable Object given) {
    complete(fill, given, null);
  }

  private void complete(Fill fill, @Nullable Object given, @Nullable Tagging tagging) {
    Object value = unmarked(given);
    if (engine.accepts(value)) {
      fill.put(value, tagging);
    } else {
      fill.reject();
      checkNull(value);
    }
  }

  /** Tells a link with tags whose cache it has come to. */
  final void reachedBy(Link link) {
    if (link.tagging != null) {
      expectTags();
      link.tagging.storedUnder().accept(tags);
    }
  }

  /** Hears that a method with tags is about to use this cache. */
  public final void expectTags() {
    SecondLevel second = secondLevel();
    if (second != null) {
      second.expectTags();
    }
  }

  public final JointLoad openJointLoad() {
    return engine.openJointLoad();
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
      Object id = idOf(key, link);
      Object hit = link == Link.NONE ? engine.hit(id) : Engine.NO_HIT;
      if (hit != Engine.NO_HIT) {
        return new SimpleValueWrapper(hit);
      }
      Found<Object> found = find(id, link);
      if (found.state() == Found.State.FRESH) {
        return new SimpleValueWrapper(found.value());
      }
      CompletableFuture<@Nullable ValueWrapper> shared = missed(id, found, false, link);
      return shared == null ? null : Futures.join(shared);
    } finally {
      link.putBack();
    }
  }

  @Override
  public final @Nullable CompletableFuture<?> retrieve(Object key) {
    Link link = Link.take();
    try {
      Object id = idOf(key, link);
      Found<Object> found = find(id, link);
      return found.state() == Found.State.FRESH
          ? CompletableFuture.completedFuture(new SimpleValueWrapper(found.value()))
          : missed(id, found, true, link);
    } finally {
      link.putBack();
    }
  }

  /** Looks a key up as the link says. What it finds to be fresh is what the caller gets. */
  private Found<Object> find(Object id, Link link) {
    if (link.tagging != null) {
      expectTags();
    }
    return switch (link.modeFor(this)) {
      case LOOK_UP -> engine.lookUp(id, false);
      case LOOK_UP_OR_DEFER -> findOrDefer(id, link);
      case REFRESH, REFRESH_IN_BACKGROUND -> new Found<>(Found.State.DUE, null);
      case OPEN -> new Found<>(Found.State.ABSENT, null);
      case REPLAY -> new Found<>(Found.State.FRESH, link.replayed);
    };
  }

  private Found<Object> findOrDefer(Object id, Link link) {
    Executor executor = options.refreshExecutor();
    Found<Object> found = engine.lookUp(id, executor != null);
    if (executor == null || found.state() != Found.State.DUE) {
      return found;
    }
    link.due = new Link.Due(this, id, executor);
    return new Found<>(Found.State.FRESH, found.value());
  }

  /** Opens the miss for the put that will follow, and asks the second level if there is one. */
  private @Nullable CompletableFuture<@Nullable ValueWrapper> missed(
      Object id, Found<Object> found, boolean async, Link link) {
    if (!link.fills && secondLevel() == null) {
      return null;
    }
    Fill fill = open(id, found, async, link);
    if (secondLevel() == null || !link.asksSecondLevelOf(this)) {
      return null;
    }
    CompletableFuture<@Nullable ValueWrapper> shared = askSecondLevel(fill, link.fills, async);
    return link.fills ? shared : shared.whenComplete((value, failure) -> fill.abandonUnlessPut());
  }

  final CompletableFuture<@Nullable ValueWrapper> askSecondLevel(
      Fill fill, boolean willLoad, boolean async) {
    return askSecondLevel(List.of(fill), willLoad, async)
        .<@Nullable ValueWrapper>thenApply(
            answers ->
                answers.get(0).kind() == Answer.Kind.HIT
                    ? new SimpleValueWrapper(answers.get(0).value())
                    : null);
  }

  /** See {@link SecondLevel#ask}. */
  public final CompletableFuture<List<Answer>> askSecondLevel(
      List<Fill> fills, boolean willLoad, boolean async) {
    SecondLevel second = secondLevel();
    try {
      return second == null
          ? CompletableFuture.completedFuture(Collections.nCopies(fills.size(), Answer.MISS))
          : second.ask(fills, willLoad, async);
    } catch (RuntimeException hasNoSharedName) {
      // Nobody could evict it.
      for (Fill fill : fills) {
        fill.storeWith((value, unused) -> fill.miss.reject());
        fill.miss.abandon();
      }
      throw hasNoSharedName;
    }
  }

  final Fill open(Object id, Found<Object> found, boolean async, Link link) {
    aboutToLoad(Scoped.keyOf(id));
    Fill fill = new Fill(this, id, found.state() == Found.State.DUE, async || link.async, link);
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
      Object id = idOf(key, link);
      Found<Object> found = find(id, link);
      return (T)
          (found.state() == Found.State.FRESH
              ? found.value()
              : new KeyLoad(this, id, found, link).run(() -> unmarked(loader.call())));
    } catch (LoadException e) {
      throw new LoadFailed(name, key, loader, requireNonNull(e.getCause()));
    } catch (Error e) {
      throw new LoadFailed(name, key, loader, e);
    } finally {
      link.putBack();
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> loader) {
    Link link = Link.take();
    try {
      Object id = idOf(key, link);
      Found<Object> found = find(id, link);
      return (CompletableFuture<T>)
          (found.state() == Found.State.FRESH
              ? CompletableFuture.completedFuture(found.value())
              : new KeyLoad(this, id, found, link)
                  .start(() -> loader.get().thenApply(LocalCache::unmarked)));
    } finally {
      link.putBack();
    }
  }

  @Override
  public final void put(Object key, @Nullable Object value) {
    Link link = Link.take();
    try {
      Fill fill = link.find(this, key);
      reachedBy(link);
      if (fill == null) {
        Tagged tagged =
            link.tagging == null
                ? null
                : new Tagged(link.tagging.names().get(), link.began, tags.evicted);
        write(idOf(key, link), unmarked(value), tagged, link.async);
      } else {
        complete(fill, value, link.tagging);
      }
    } finally {
      link.putBack();
    }
  }

  @Override
  public final @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return writeIfAbsent(idOf(key, Link.NONE), unmarked(value));
  }

  /** Spring's marker for null has more than one instance, and means null in all of them. */
  private static @Nullable Object unmarked(@Nullable Object value) {
    return value instanceof NullValue ? null : value;
  }

  protected @Nullable ValueWrapper writeIfAbsent(Object id, @Nullable Object value) {
    checkNull(value);
    Cached<Object> present = core.putIfAbsent(id, value);
    return present == null ? null : new SimpleValueWrapper(present.value());
  }

  protected final void checkNull(@Nullable Object value) {
    if (!engine.accepts(value)) {
      throw new IllegalArgumentException(
          "Cache '"
              + name
              + "' is configured to not allow null values but null was provided."
              + " Set its allow-null-values to true, or add unless = \"#result == null\" to the annotation");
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
      if (link.gathered != null) {
        link.gathered.add(this, idOf(key, link));
        return false;
      }
      return remove(idOf(key, link), link.async);
    } finally {
      link.putBack();
    }
  }

  @Override
  public final void clear() {
    invalidate();
  }

  @Override
  public final boolean invalidate() {
    Link link = Link.take();
    try {
      return removeAll(link.scopeIn(this), link.async);
    } finally {
      link.putBack();
    }
  }

  /** Takes the caller's scope, if the cache has scopes. */
  protected boolean removeAll(@Nullable String scope, boolean async) {
    return Scopes.clear(core, scopes, scope);
  }

  /** Stores a value that has been written to the source. An asynchronous caller must not wait. */
  protected void write(Object id, @Nullable Object value, @Nullable Tagged tagged, boolean async) {
    checkNull(value);
    if (tagged == null) {
      core.put(id, value);
    } else {
      engine.openMiss(id, false).completeAsWrite(value, tagged);
    }
  }

  protected void removeEach(List<Object> ids, boolean async) {
    ids.forEach(id -> remove(id, async));
  }

  protected boolean remove(Object id, boolean async) {
    return core.remove(id);
  }

  /** Hears of a key before the source is asked for it. */
  protected void aboutToLoad(Object key) {}

  protected @Nullable SecondLevel secondLevel() {
    return null;
  }
}
