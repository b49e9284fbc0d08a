package dev.twoq.spring.internal.load;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.store.LoadPurpose;
import dev.twoq.spring.internal.tracing.ObservedLoad;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Names the one observation of a run, which may be for many keys and several caches. */
final class LoadObservations {
  private LoadObservations() {}

  /**
   * Starts it for the first cache with {@code observe}, and returns null if there is none. A key
   * that is missing comes before one that is only refreshed.
   */
  static @Nullable ObservedLoad start(List<? extends KeyMiss> misses, @Nullable Object parent) {
    PendingPut named = null;
    for (int i = 0; i < misses.size(); i++) {
      List<PendingPut> puts = misses.get(i).puts;
      for (int j = 0; j < puts.size(); j++) {
        PendingPut put = puts.get(j);
        if (put.store.options.observer() != null
            && (named == null || (isMiss(put) && !isMiss(named)))) {
          named = put;
        }
      }
    }
    return named == null
        ? null
        : requireNonNull(named.store.options.observer())
            .start(named.store.local.name, named.purpose.name().toLowerCase(Locale.ROOT), parent);
  }

  private static boolean isMiss(PendingPut put) {
    return put.purpose == LoadPurpose.MISS;
  }
}
