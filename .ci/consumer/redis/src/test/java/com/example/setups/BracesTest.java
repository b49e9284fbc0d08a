package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Cluster;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Braces decide a key's slot on Redis Cluster, and any key or prefix may contain them. */
class BracesTest {
  private static final List<String> KEYS =
      List.of("plain", "q{1}", "a}b", "{}x", "{", "}", "}{", "{a}{b}", "{{c}}", "{}{d}", "");

  /** The cases have different prefixes, and so do not meet. */
  @AutoClose private static final Cluster redis = Cluster.ofMasters();

  @ParameterizedTest
  @CsvSource({
    "LETTUCE_SHARED, ''",
    "LETTUCE_SHARED, {shop}:",
    "LETTUCE_SHARED, {}:",
    "LETTUCE_SHARED, open{",
    "LETTUCE_SHARED, shut}",
    "JEDIS, jedis:",
    "JEDIS, {jedis}:"
  })
  void everyKeyIsSharedFencedAndCleared(Client client, String prefix) {
    try (Fleet fleet =
        new Fleet(
            redis,
            client,
            Mode.TWO_LEVEL,
            Fleet.LONG_TIMEOUT,
            "spring.cache.redis.key-prefix=" + prefix)) {
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      long errors = writer.count("errors") + reader.count("errors");
      String entries = prefix + "products::";

      for (String key : KEYS) {
        fleet.assertShared(writer, reader, key);
        assertThat(redis.keys(entries + "*")).contains(entries + key);
        fleet.assertEvictionArrives(writer, reader, key);
        assertFillIsFenced(fleet, writer, reader, "fenced" + key);
      }

      writer.catalogue().clear();
      await("the entries go").untilAsserted(() -> assertThat(redis.keys(entries + "*")).isEmpty());
      assertThat(writer.count("errors") + reader.count("errors")).as("errors").isEqualTo(errors);
    }
  }

  private static void assertFillIsFenced(
      Fleet fleet, Instance writer, Instance reader, String key) {
    reader
        .catalogue()
        .find(
            key,
            () -> {
              String old = fleet.source().peek(key);
              fleet.source().change(key);
              writer.catalogue().evict(key);
              return old;
            });
    assertThat(fleet.read(writer, key)).isEqualTo(fleet.source().peek(key));
    fleet.awaitFresh(reader, key);
  }
}
