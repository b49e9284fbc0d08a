package com.example.errors;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Cluster;
import com.example.servers.Server;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotMigrationTest {
  private static final List<String> KEYS = IntStream.range(0, 1500).mapToObj(i -> "k" + i).toList();

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, true", "LETTUCE_SHARED, false", "JEDIS, true", "JEDIS, false"})
  void noEntryIsServedAfterAClearThatMeetsAnAtomicMigration(Client client, boolean during) {
    try (Cluster redis = Cluster.ofMasters();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL, Fleet.LONG_TIMEOUT)) {
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      KEYS.forEach(key -> fleet.read(reader, key));
      assertThat(redis.keys("products::*")).hasSameSizeAs(KEYS);
      KEYS.forEach(fleet.source()::change);
      Server from = redis.nodes().get(1);

      // All slots but its first, which still leads commands to it.
      assumeTrue(
          redis.startAtomicMigration(from, redis.nodes().get(0), 5462, 10_900),
          "needs Redis 8.4 or Valkey 9");
      if (!during) {
        await("the keys have moved").until(() -> from.list("KEYS", "products::*").size() < 50);
      }
      writer.catalogue().clear();

      KEYS.forEach(key -> assertThat(fleet.read(writer, key)).isEqualTo(fleet.source().peek(key)));
      writer.awaitIdle();
      reader.dropLocalCopies();
      KEYS.forEach(key -> assertThat(fleet.read(reader, key)).isEqualTo(fleet.source().peek(key)));
    }
  }
}
