package com.example.setups;

import static com.example.Patience.await;
import static com.example.Patience.watch;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Catalogue;
import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Layout;
import com.example.servers.Single;
import com.example.servers.Topology;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The documented user has all that the cache needs, and one with less is told what it lacks. */
class AclTest {
  /** The line in docs/reference/redis.md. */
  private static final String DOCUMENTED =
      "ACL SETUSER app on >secret ~<cache>::* ~twoq:* &twoq:* +@connection +get +set +del +exists"
          + " +pttl +pexpire +scan +eval +evalsha +publish +subscribe +unsubscribe +info +role"
          + " +cluster|nodes +cluster|slots +cluster|myid";

  static final String USER = DOCUMENTED.replace("<cache>", Catalogue.CACHE);

  @ParameterizedTest
  @CsvSource({
    "SINGLE, LETTUCE_SHARED",
    "SINGLE, JEDIS",
    "SENTINEL, LETTUCE_SHARED",
    "SENTINEL, JEDIS",
    "CLUSTER, LETTUCE_SHARED",
    "CLUSTER, JEDIS"
  })
  void documentedLineAllowsEverything(Layout layout, Client client) {
    try (Topology redis = layout.start();
        Fleet fleet = fleet(redis, client, Mode.TWO_LEVEL)) {
      redis.configure(USER);
      Instance writer = fleet.join();
      Instance reader = fleet.join();

      fleet.assertShared(writer, reader, "shared");
      writer.cache().put("put", "value");
      assertThat(reader.cache().putIfAbsent("put", "another").get()).isEqualTo("value");
      fleet.assertClearArrives(writer, reader, "cleared");
      writer.awaitIdle();
      assertThat(redis.keys("products::*")).isSubsetOf("products::cleared");
      // Messages arrive in order, so none about the clear comes after this.
      fleet.assertEvictionArrives(writer, reader, "evicted");

      assertStaysCached(fleet, reader);
      assertThat(List.of(writer.health(), reader.health()))
          .allSatisfy(health -> assertThat(health).doesNotContainKey("problem"));
      redis.nodes().forEach(node -> assertThat(node.list("ACL", "LOG")).as("denials").isEmpty());
    }
  }

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, INVALIDATE", "LETTUCE_SHARED, TWO_LEVEL", "JEDIS, TWO_LEVEL"})
  void oneChannelIsEnough(Client client, Mode mode) {
    try (Single redis = new Single();
        Fleet fleet = fleet(redis, client, mode)) {
      redis.configure(USER.replace("&twoq:*", "&" + fleet.channel()));
      Instance writer = fleet.join();
      Instance reader = fleet.join();

      assertStaysCached(fleet, reader);
      fleet.assertEvictionArrives(writer, reader, "evicted");
    }
  }

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, +scan", "JEDIS, +scan", "LETTUCE_SHARED, ~twoq:*", "JEDIS, ~twoq:*"})
  void peersDropTheOldValueWhenRedisRefusesTheClear(Client client, String missing) {
    try (Single redis = new Single();
        Fleet fleet = fleet(redis, client, Mode.TWO_LEVEL)) {
      redis.configure(USER.replace(" " + missing, ""));
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      fleet.cache(reader, "untouched");

      fleet.source().change("untouched");
      fleet.assertClearArrives(writer, reader, "cleared");
      fleet.assertEvictionArrives(writer, reader, "evicted");

      await("health names the cause")
          .untilAsserted(
              () -> assertThat(writer.health().get("problem")).asString().contains("NOPERM"));
      watch(
          () -> {
            reader.dropLocalCopies();
            assertThat(fleet.read(reader, "untouched")).isEqualTo(fleet.source().peek("untouched"));
          });

      redis.configure(USER);
      writer.awaitIdle();
      fleet.assertEvictionArrives(writer, reader, "untouched");
      await("health is clean again")
          .untilAsserted(() -> assertThat(writer.health()).doesNotContainKey("problem"));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LETTUCE_SHARED", "JEDIS"})
  void healthNamesARefusedSubscription(Client client) {
    try (Single redis = new Single();
        Fleet fleet = fleet(redis, client, Mode.INVALIDATE)) {
      redis.configure(USER.replace(" &twoq:*", ""));
      try (Instance instance = fleet.application().start()) {
        await("health names the cause")
            .untilAsserted(
                () -> assertThat(instance.health().get("problem")).asString().contains("NOPERM"));
        assertThat(instance.isConnected()).isFalse();
      }
    }
  }

  static Fleet fleet(Topology redis, Client client, Mode mode) {
    return new Fleet(
        redis,
        client,
        mode,
        Fleet.LONG_TIMEOUT,
        "spring.data.redis.username=app",
        "spring.data.redis.password=secret");
  }

  private static void assertStaysCached(Fleet fleet, Instance instance) {
    fleet.cache(instance, "kept");
    long resyncs = instance.count("resyncs");
    watch(
        () -> {
          assertThat(instance.count("resyncs")).as("resyncs").isEqualTo(resyncs);
          assertThat(instance.isConnected()).as("connected").isTrue();
          fleet.assertServedFromCache(instance, "kept");
        });
  }
}
