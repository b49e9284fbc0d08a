package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Layout;
import com.example.servers.Server;
import com.example.servers.Topology;
import java.util.List;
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
