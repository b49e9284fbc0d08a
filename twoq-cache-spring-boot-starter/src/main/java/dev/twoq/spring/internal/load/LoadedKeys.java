package dev.twoq.spring.internal.load;

import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.ReadTracker;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Questions about the keys of one load. */
final class LoadedKeys {
  static final int MOST_TO_SEARCH = 8;

  private LoadedKeys() {}

  static @Nullable PendingPut search(List<? extends KeyMiss> loading, CacheStore store, Object id) {
    for (int i = 0; i < loading.size(); i++) {
      List<PendingPut> puts = loading.get(i).puts;
      for (int j = 0; j < puts.size(); j++) {
        PendingPut put = puts.get(j);
        if (put.store == store && put.id().equals(id)) {
          return put;
        }
      }
    }
    return null;
  }

  /** Returns the misses by their stores and ids. */
  static Map<List<Object>, PendingPut> index(List<? extends KeyMiss> loading) {
    return loading.stream()
        .flatMap(miss -> miss.puts.stream())
        .collect(
            Collectors.toMap(
                put -> List.of(put.store, put.id()), put -> put, (first, second) -> first));
  }

  /** Returns the tracker of the first cache that has one. */
  static @Nullable ReadTracker tracker(List<? extends KeyMiss> loading) {
    for (int i = 0; i < loading.size(); i++) {
      List<PendingPut> puts = loading.get(i).puts;
      for (int j = 0; j < puts.size(); j++) {
        if (puts.get(j).store.tracker != null) {
          return puts.get(j).store.tracker;
        }
      }
    }
    return null;
  }

  static void noteUntrackedRead(List<? extends KeyMiss> loading) {
    loading.forEach(miss -> miss.puts.forEach(put -> put.store.local.noteUntrackedRead()));
  }
}
