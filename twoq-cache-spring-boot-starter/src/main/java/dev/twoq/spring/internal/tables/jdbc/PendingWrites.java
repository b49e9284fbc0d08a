package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tags.TagNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The tags of one connection's writes that have not been committed. The thread that made them knows
 * of them, so that it does not get an entry that lacks them.
 */
public final class PendingWrites {
  /** Past this many tags, a table stands for its further rows. */
  static final int MAX_TAGS = 1000;

  private static final ThreadLocal<@Nullable List<PendingWrites>> OF_THREAD = new ThreadLocal<>();

  private final Set<String> tags = new HashSet<>();

  /** Tells whether the calling thread has any, on any connection. */
  public static boolean anyOnThisThread() {
    List<PendingWrites> all = OF_THREAD.get();
    if (all == null) {
      return false;
    }
    all.removeIf(PendingWrites::isEmpty);
    if (all.isEmpty()) {
      OF_THREAD.set(null);
    }
    return !all.isEmpty();
  }

  /** Tells whether the calling thread's writes would evict an entry with these tags. */
  public static boolean touchOnThisThread(List<String> read) {
    List<PendingWrites> all = OF_THREAD.get();
    return all != null && all.stream().anyMatch(writes -> writes.touch(read));
  }

  synchronized boolean touch(List<String> read) {
    return !tags.isEmpty() && (read.contains(TagNames.ANY) || !Collections.disjoint(tags, read));
  }

  synchronized boolean isEmpty() {
    return tags.isEmpty();
  }

  synchronized int room() {
    return MAX_TAGS - tags.size();
  }

  void add(Collection<String> more) {
    synchronized (this) {
      tags.addAll(more);
    }
    List<PendingWrites> all = OF_THREAD.get();
    if (all == null) {
      all = new ArrayList<>(2);
      OF_THREAD.set(all);
    }
    if (!all.contains(this)) {
      all.add(this);
    }
  }

  synchronized List<String> tags() {
    return tags.isEmpty() ? List.of() : new ArrayList<>(tags);
  }

  void clear() {
    synchronized (this) {
      tags.clear();
    }
    // The thread forgets it.
    var unused = anyOnThisThread();
  }
}
