package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Crew;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Sentinel;
import com.example.servers.Server;
import com.example.servers.Single;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;

class JedisPoolTest {
  @Test
  void aPoolThatOpensAfterShutdownIsClosed() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet =
            new Fleet(
                redis,
                Client.JEDIS,
                Mode.TWO_LEVEL,
                "spring.data.redis.timeout=1m",
                "spring.data.redis.client-name=shop")) {
      Server master = redis.master();
      Instance instance = fleet.join();
      redis.sentinel().freeze();
      master.call("CLIENT", "KILL", "TYPE", "pubsub");
      await("the link waits for the sentinel")
          .during(Duration.ofSeconds(1))
          .until(() -> !instance.isConnected());
      instance.close();

      redis.sentinel().thaw();

      await("no connection is left")
          .untilAsserted(
              () -> assertThat(master.text("CLIENT", "LIST")).doesNotContain("name=shop"));
    }
  }

  /** Jedis gives a connection back to its pool when a scan's cursor closes. */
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
