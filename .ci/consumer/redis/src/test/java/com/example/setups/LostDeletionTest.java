package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Layout;
import com.example.servers.Sentinel;
import com.example.servers.Server;
import com.example.servers.Topology;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A master confirms a deletion and dies before its replicas have it. The entry has no TTL. */
class LostDeletionTest {
  private static final String ENTRY = "products::key";

  @ParameterizedTest
  @CsvSource({
    "SENTINEL, LETTUCE_SHARED",
    "SENTINEL, JEDIS",
    "CLUSTER_WITH_REPLICAS, LETTUCE_SHARED",
    "CLUSTER_WITH_REPLICAS, JEDIS"
  })
  void theWriterDeletesAgainOnTheNewMaster(Layout layout, Client client) {
    try (Topology redis = layout.start();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      Server master = redis.masterOf(ENTRY);
      List<Server> replicas = redis.replicasOf(master);
      awaitShared(fleet, writer, reader);
      await("the replicas have the entry")
          .until(() -> replicas.stream().allMatch(LostDeletionTest::hasEntry));
      master.call("ACL", "SETUSER", "default", "-psync", "-sync");
      master.call("CLIENT", "KILL", "TYPE", "replica");
      fleet.assertEvictionArrives(writer, reader, "key");
      writer.awaitIdle();
      assertThat(replicas).isNotEmpty().allMatch(LostDeletionTest::hasEntry);

      master.kill();
      redis.failOver(master);

      awaitShared(fleet, writer, reader);
    }
  }

  @Test
  void alsoOneThatItOwedBeforeItsFirstLink() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.LETTUCE_SHARED, Mode.TWO_LEVEL)) {
      Server master = redis.master();
      master.call("SET", ENTRY, "old");
      List<Server> replicas = redis.replicasOf(master);
      await("the replicas have the entry")
          .until(() -> replicas.stream().allMatch(LostDeletionTest::hasEntry));
      master.call("ACL", "SETUSER", "default", "-psync", "-sync");
      master.call("CLIENT", "KILL", "TYPE", "replica");
      master.freeze();
      try (Instance writer = fleet.application().start()) {
        writer.catalogue().evict("key");
        master.thaw();
        writer.awaitIdle();
        assertThat(hasEntry(master)).isFalse();

        master.kill();
        redis.failOver(master);

        await("the entry goes").until(() -> !hasEntry(redis.master()));
      }
    }
  }

  /** The old master copies the entry back from the new one, and is then promoted again. */
  @Test
  void alsoWhenItMissedAFailoverThereAndBack() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.LETTUCE_SHARED, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      Server first = cacheOnAllServers(redis, fleet, writer);
      redis.sentinel().call("ACL", "SETUSER", "default", "-sentinel|masters");
      redis.failOverAndStrandMaster();
      fleet.source().change("key");
      writer.catalogue().evict("key");
      writer.awaitIdle();
      redis.nodes().stream()
          .filter(node -> !node.equals(first))
          .forEach(node -> node.call("CONFIG", "SET", "replica-priority", "0"));
      first.call("ACL", "SETUSER", "default", "+@all");
      redis.awaitSettled();
      redis.failOver(redis.master());
      redis.awaitSettled();
      assertThat(redis.master()).isEqualTo(first);

      redis.sentinel().call("ACL", "SETUSER", "default", "+@all");

      awaitShared(fleet, writer, fleet.join());
    }
  }

  /** Sentinel lists the old master until all replicas have moved, or for three minutes. */
  @Test
  void andDoesNotWaitForASlowReplica() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.LETTUCE_SHARED, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      Server old = cacheOnAllServers(redis, fleet, writer);
      redis
          .replicasOf(old)
          .get(0)
          .call(
              "CONFIG",
              "SET",
              "replica-priority",
              "0",
              "masteruser",
              "nobody",
              "masterauth",
              "wrong");
      await("the sentinel knows both replicas, and which not to promote")
          .until(
              () -> {
                List<?> known = redis.sentinel().list("SENTINEL", "REPLICAS", "shop");
                return known.size() == 2
                    && known.toString().contains("slave-priority, 0")
                    && known.toString().contains("slave-priority, 100")
                    && !known.toString().contains("master-link-status, err");
              });
      redis.sentinel().call("SENTINEL", "FAILOVER", "shop");
      await("the other is promoted").until(() -> !redis.master().equals(old));

      writer.catalogue().evict("key");

      await("the entry goes").until(() -> !hasEntry(redis.master()));
    }
  }

  /** Returns the master. */
  private static Server cacheOnAllServers(Sentinel redis, Fleet fleet, Instance instance) {
    fleet.cache(instance, "key");
    await("all servers have the entry")
        .until(() -> redis.nodes().stream().allMatch(LostDeletionTest::hasEntry));
    return redis.master();
  }

  private static boolean hasEntry(Server server) {
    return !server.list("KEYS", ENTRY).isEmpty();
  }

  /** Waits until the present value comes from Redis. */
  private static void awaitShared(Fleet fleet, Instance writer, Instance reader) {
    await("Redis serves the present value")
        .untilAsserted(
            () -> {
              writer.dropLocalCopies();
              reader.dropLocalCopies();
              fleet.assertShared(writer, reader, "key");
            });
  }
}
