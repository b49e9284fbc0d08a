package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expired entries are found exactly, while the table grows, shrinks and has colliding keys. */
class ExpiryIndexTest {
  private record Key(int id, int hash) implements Comparable<Key> {
    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.id == id;
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public int compareTo(Key other) {
      return Integer.compare(id, other.id);
    }
  }

  @ParameterizedTest
  @CsvSource({"3000, false", "3000, true", "40, false", "1, true"})
  void releasesWhatAModelExpires(int hashes, boolean ownLifetimes) {
    Random random = new Random(hashes);
    FakeTicker ticker = new FakeTicker(7);
    TwoQCacheBuilder<Key, Integer> builder =
        TwoQCache.<Key, Integer>builder().size(3000).ticker(ticker).ttl(Duration.ofNanos(2000));
    TwoQCache<Key, Integer> cache =
        (ownLifetimes ? builder.expiry((key, life) -> Duration.ofNanos(life)) : builder).build();
    Map<Key, Long> deadlines = new HashMap<>();
    long now = 0;
    for (int step = 0; step < 30_000; step++) {
      int id = random.nextInt(3000);
      Key key = new Key(id, id % hashes);
      // Busy and quiet phases make the table grow and shrink.
      boolean busy = step / 5000 % 2 == 0;
      if (random.nextInt(10) == 0) {
        cache.remove(key);
        deadlines.remove(key);
      } else if (busy || random.nextInt(100) == 0) {
        int life = ownLifetimes ? 1 + random.nextInt(4000) : 2000;
        cache.put(key, life);
        deadlines.put(key, now + life);
      }
      ticker.advance(Duration.ofNanos(1));
      long time = ++now;
      if (random.nextInt(50) == 0) {
        deadlines.values().removeIf(deadline -> deadline <= time);
        assertThat(cache.size()).as("step " + step).isEqualTo(deadlines.size());
      }
    }
    Internals.assertConsistent(cache);
  }
}
