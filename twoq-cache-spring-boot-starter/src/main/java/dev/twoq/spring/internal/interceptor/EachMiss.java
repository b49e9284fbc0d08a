package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.Link;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;

/**
 * One key of a {@code @CacheableEach} call that is no plain hit, with its misses in all the caches.
 */
final class EachMiss {
  final @Nullable Object element;

  /** Null for an element that goes round the caches. */
  final @Nullable Object key;

  final Misses misses;
  final List<CacheView> views = new ArrayList<>(1);

  /** The first of the views whose second level has not said that it lacks the key. */
  int nextToAsk;

  /** Whether it is to be loaded without taking a turn. */
  boolean alone;

  @Nullable Object value;

  EachMiss(@Nullable Object element, @Nullable Object key, Link.Mode mode) {
    this.element = element;
    this.key = key;
    misses = new Misses(mode);
  }

  /** Looks in one local cache after another, and tells whether any had a value. */
  boolean lookUp(
      List<Cache> caches, boolean async, @Nullable CallTags tags, CacheErrorHandler errors) {
    for (int i = 0; key != null && i < caches.size(); i++) {
      CacheView view = CacheView.forFills(caches.get(i), async, misses, tags);
      view.link.leaveSecondLevelToCaller();
      views.add(view);
      Cache.ValueWrapper hit = null;
      try {
        hit = view.get(key);
      } catch (RuntimeException failure) {
        errors.handleCacheGetError(failure, view, key);
      }
      if (hit != null) {
        value = hit.get();
        return true;
      }
    }
    return false;
  }

  /** Takes a value that has come from behind a view's wrappers. */
  void found(CacheView view, @Nullable Object stored) {
    value = view.throughWrappers(stored);
    misses.abandon();
  }

  void put(CacheErrorHandler errors) {
    for (CacheView view : views) {
      try {
        view.put(requireNonNull(key), value);
      } catch (RuntimeException failure) {
        errors.handleCachePutError(failure, view, requireNonNull(key), value);
      }
    }
    misses.abandon();
  }

  void reject(boolean notInSource) {
    misses.forEach(fill -> fill.rejectOneOfMany(notInSource));
  }
}
