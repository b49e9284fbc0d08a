package com.example.errors;

import static com.example.Patience.await;
import static com.example.Patience.watch;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Layout;
import com.example.servers.Server;
import com.example.servers.Single;
import com.example.servers.Topology;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A real server that is over its memory limit, or is held up by a script. */
class FullOrBusyTest {
  @ParameterizedTest
  @CsvSource({
    "LETTUCE_SHARED, INVALIDATE",
    "JEDIS, INVALIDATE",
    "LETTUCE_POOLED, TWO_LEVEL",
    "JEDIS, TWO_LEVEL"
  })
  void evictionsArriveThroughAFullServer(Client client, Mode mode) {
    try (Single redis = new Single();
        Fleet fleet = new Fleet(redis, client, mode, Fleet.LONG_TIMEOUT)) {
      OwnCalls.prepare(redis);
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      fleet.cache(reader, "kept");

      redis.server().call("CONFIG", "SET", "maxmemory", 1);
      watch(
          () -> {
            OwnCalls.assertRight(writer, reader);
            assertThat(writer.isConnected() && reader.isConnected()).isTrue();
          });
      fleet.assertEvictionArrives(writer, reader, "evicted");
      fleet.assertServedFromCache(reader, "kept");
      fleet.assertClearArrives(writer, reader, "cleared");
      assertThat(writer.problem()).contains("OOM");

      redis.server().call("CONFIG", "SET", "maxmemory", 0);
      fleet.assertEvictionArrives(writer, reader, "later");
      OwnCalls.assertRight(writer, reader);
    }
  }

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, TWO_LEVEL", "JEDIS, INVALIDATE", "JEDIS, TWO_LEVEL"})
  void aBusyServerLeavesTheApplicationsPoolInStep(Client client, Mode mode) {
    try (Single redis = new Single();
        Fleet fleet = new Fleet(redis, client, mode)) {
      OwnCalls.prepare(redis);
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      fleet.cache(reader, "key");

      redis
          .server()
          .whileBusy(
              () -> {
                fleet.source().change("key");
                writer.catalogue().evict("key");
                await("health names it")
                    .until(
                        () ->
                            writer.problem().contains("BUSY") && reader.problem().contains("BUSY"));
              });

      fleet.awaitFresh(reader, "key");
      writer.awaitIdle();
      OwnCalls.assertRight(writer, reader);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LETTUCE_SHARED", "JEDIS"})
  void putsAndFillsKeepToMaxmemory(Client client) {
    try (Single redis = new Single();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL, Fleet.LONG_TIMEOUT)) {
      redis.configure("CONFIG SET maxmemory 5mb");
      Instance instance = fleet.join();
      String large = "x".repeat(100_000);

      for (int i = 0; i < 200; i++) {
        instance.cache().put("put" + i, large);
        instance.catalogue().find("filled" + i, () -> large);
        instance.batches().findAll(List.of("tagged" + i), key -> large);
      }
      instance
          .batches()
          .findAll(IntStream.range(0, 30).mapToObj(i -> "batch" + i).toList(), key -> large);

      assertThat(Long.parseLong(redis.server().info("used_memory"))).isBetween(3L << 20, 6L << 20);
    }
  }

  @ParameterizedTest
  @CsvSource({"SINGLE, true", "SINGLE, false", "SENTINEL, true", "CLUSTER, true"})
  void aWrappedJedisFactoryStaysInStepToo(Layout layout, boolean pooled) {
    try (Topology redis = layout.start();
        Fleet fleet = new Fleet(redis, Client.JEDIS, Mode.INVALIDATE, Fleet.LONG_TIMEOUT)) {
      OwnCalls.prepare(redis);
      fleet.application().withWrappedFactory();
      // The pool's own checks would find a spoilt connection in the end.
      Instance instance =
          fleet.join(
              "spring.data.redis.jedis.pool.enabled=" + pooled,
              "spring.data.redis.jedis.pool.time-between-eviction-runs=1h");
      Server subscribed =
          redis.masters().stream()
              .filter(node -> !subscribersOf(node).isEmpty())
              .findFirst()
              .orElseThrow();
      String subscriber = subscribersOf(subscribed).get(0).split("[= ]", -1)[1];

      subscribed.whileBusy(() -> await("the link ends").until(() -> !instance.isConnected()));

      instance.awaitIdle();
      await("no pool keeps the connection that was subscribed")
          .untilAsserted(
              () -> assertThat(subscribed.text("CLIENT", "LIST", "ID", subscriber)).isEmpty());
      watch(() -> OwnCalls.assertRight(instance));
    }
  }

  private static List<String> subscribersOf(Server node) {
    return node.text("CLIENT", "LIST", "TYPE", "pubsub")
        .lines()
        .filter(client -> !client.contains("name=sentinel-"))
        .toList();
  }
}
