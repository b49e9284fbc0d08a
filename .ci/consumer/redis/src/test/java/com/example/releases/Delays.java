package com.example.releases;

import com.example.Patience;
import com.example.fleet.Instance;
import dev.twoq.cache.TwoQCache;
import java.util.StringJoiner;

/** Times invalidations, from the call on one instance until the other's local copy is gone. */
final class Delays {
  private Delays() {}

  /** Returns nanoseconds, with spaces between them. */
  static String measure(Instance writer, Instance reader, int count) {
    TwoQCache<?, ?> local = (TwoQCache<?, ?>) reader.cache().getNativeCache();
    StringJoiner delays = new StringJoiner(" ");
    for (int i = 0; i < count; i++) {
      String key = "key" + i;
      reader.cache().get(key, () -> "value");
      if (local.size() != 1) {
        throw new IllegalStateException("The reader holds " + local.size() + " entries");
      }
      long start = System.nanoTime();
      writer.cache().evict(key);
      while (local.size() > 0) {
        if (System.nanoTime() - start > Patience.LIMIT.toNanos()) {
          throw new IllegalStateException("The eviction of " + key + " did not arrive");
        }
        Thread.onSpinWait();
      }
      delays.add(Long.toString(System.nanoTime() - start));
    }
    return delays.toString();
  }
}
