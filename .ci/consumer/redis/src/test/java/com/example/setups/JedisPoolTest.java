package com.example.setups;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Crew;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Single;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;

/** Jedis gives a connection back to its pool when a scan's cursor closes. */
class JedisPoolTest {
  @Test
  void readsGetTheirOwnValuesWhileAnotherCacheIsCleared() {
    try (Single redis = new Single();
        Fleet fleet =
            new Fleet(redis, Client.JEDIS, Mode.TWO_LEVEL, "twoq.caches.products.size=10");
        Crew crew = new Crew()) {
      Instance instance = fleet.join();
      Cache other = instance.manager().getCache("other");
      for (int reader = 0; reader < 8; reader++) {
        Random random = new Random(reader);
        crew.repeat(
            () -> {
              String key = "k" + random.nextInt(500);
              assertThat(fleet.read(instance, key)).isEqualTo(fleet.source().peek(key));
            });
      }
      AtomicInteger clears = new AtomicInteger();
      crew.repeat(
          () -> {
            other.put("key", "value");
            other.clear();
            instance.awaitIdle();
            clears.incrementAndGet();
          });

      crew.workUntil(
          "many reads of Redis have met many clears",
          () -> clears.get() >= 50 && instance.count("gets", "result", "hit") >= 5_000);
    }
  }
}
