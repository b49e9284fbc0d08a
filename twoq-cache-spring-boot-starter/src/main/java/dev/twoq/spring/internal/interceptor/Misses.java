package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Link;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The misses of one call, in all the caches that it looks in. One run of the method ends them. */
final class Misses {
  /** A miss, and the view through which it was made. */
  record Located(CacheView view, Fill fill) {}

  private static final CacheView[] NONE = {};

  private final Link.Mode firstMode;

  /** A second level's answer may add to these while the caller's thread reads them. */
  private volatile CacheView[] views = NONE;

  private volatile boolean hit;

  Misses(Link.Mode firstMode) {
    this.firstMode = firstMode;
  }

  CacheView add(CacheView view) {
    CacheView[] more = Arrays.copyOf(views, views.length + 1);
    more[views.length] = view;
    views = more;
    return view;
  }

  boolean holds(CacheView view) {
    return Arrays.asList(views).contains(view);
  }

  /** Tells whether the method must run whatever the other caches hold. */
  boolean isRefreshing() {
    return firstMode == Link.Mode.REFRESH_IN_BACKGROUND || first(fill -> fill.refresh) != null;
  }

  /** Returns what the next look-up is to do. */
  Link.Mode mode() {
    return firstMode != Link.Mode.REFRESH_IN_BACKGROUND && isRefreshing()
        ? Link.Mode.REFRESH
        : firstMode;
  }

  /** Hears a look-up's answer. After a hit Spring puts nothing into the caches that missed. */
  void answered(@Nullable Object answer) {
    if (answer != null) {
      hit = true;
      abandon();
    }
  }

  boolean hasHit() {
    return hit;
  }

  Link.@Nullable Due due() {
    for (CacheView view : views) {
      if (view.link.due() != null) {
        return view.link.due();
      }
    }
    return null;
  }

  @Nullable Located first(Predicate<Fill> wanted) {
    for (CacheView view : views) {
      for (Fill fill : view.link.opened()) {
        if (wanted.test(fill)) {
          return new Located(view, fill);
        }
      }
    }
    return null;
  }

  void forEach(Consumer<Fill> action) {
    for (CacheView view : views) {
      view.link.opened().forEach(action);
    }
  }

  void abandon() {
    forEach(Fill::abandonUnlessPut);
  }

  /** Returns the first old value that may stand in for a failure. */
  @Nullable Cached<Object> fallback(Throwable failure) {
    for (CacheView view : views) {
      for (Fill fill : view.link.opened()) {
        Cached<Object> stale = fill.miss.fallback(failure);
        if (stale != null) {
          return new Cached<>(view.throughWrappers(stale.value()));
        }
      }
    }
    return null;
  }
}
