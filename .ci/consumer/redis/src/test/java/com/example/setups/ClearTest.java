package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Layout;
import com.example.servers.Topology;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A clear takes more than one page of a scan, on each master. */
class ClearTest {
  /** A master of a Redis Cluster refuses the keys of the others' slots, and so takes its share. */
  private static final String FILL =
      "for i = 1, 5000 do redis.pcall('SET', 'products::' .. i, 'value') end";

  @ParameterizedTest
  @CsvSource({
    "SINGLE, LETTUCE_UNSHARED",
    "SINGLE, LETTUCE_POOLED",
    "SENTINEL, JEDIS",
    "CLUSTER, LETTUCE_UNSHARED",
    "CLUSTER, JEDIS"
  })
  void finishesWithEachClient(Layout layout, Client client) {
    assertClearFinishes(layout, client);
  }

  @ParameterizedTest
  @EnumSource(names = {"SENTINEL", "CLUSTER_WITH_REPLICAS"})
  void finishesWhenAnyNodeMayServeReads(Layout layout) {
    assertClearFinishes(layout, Client.LETTUCE_SHARED, "spring.data.redis.lettuce.read-from=any");
  }

  private static void assertClearFinishes(Layout layout, Client client, String... properties) {
    try (Topology redis = layout.start();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL, Fleet.LONG_TIMEOUT)) {
      Instance writer = fleet.join(properties);
      Instance reader = fleet.join(properties);
      fleet.assertShared(writer, reader, "read");
      redis.masterOf("other::kept").call("SET", "other::kept", "value");
      redis.masters().forEach(master -> master.call("EVAL", FILL, 0));
      assertThat(redis.keys("products::*")).hasSize(5_001);

      fleet.source().change("read");
      writer.catalogue().clear();

      writer.awaitIdle();
      await("the entries go").until(() -> redis.keys("products::*").size(), left -> left == 0);
      assertThat(redis.keys("other::*")).containsExactly("other::kept");
      fleet.awaitFresh(reader, "read");
      fleet.assertEvictionArrives(writer, reader, "later");
      assertThat(writer.health()).doesNotContainKey("problem");
    }
  }
}
