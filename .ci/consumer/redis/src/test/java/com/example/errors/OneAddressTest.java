package com.example.errors;

import static com.example.Patience.await;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Gate;
import com.example.servers.Server;
import com.example.servers.Single;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A failover behind one address, as on ElastiCache: the old primary stays up as a replica, and
 * keeps its clients.
 */
class OneAddressTest {
  @ParameterizedTest
  @CsvSource({
    "LETTUCE_SHARED, INVALIDATE",
    "LETTUCE_SHARED, TWO_LEVEL",
    "LETTUCE_POOLED, TWO_LEVEL",
    "JEDIS, INVALIDATE",
    "JEDIS, TWO_LEVEL"
  })
  void theInstanceReportsItReconnectsAndRepeatsWhatWasLost(Client client, Mode mode)
      throws IOException {
    try (Single first = new Single();
        Single second = new Single();
        Gate address = new Gate(first.server());
        Fleet fleet = new Fleet(first, client, mode, Fleet.LONG_TIMEOUT, address.property())) {
      Server old = first.server();
      Server promoted = second.server();
      promoted.call("REPLICAOF", Server.HOST, old.port());
      await("the replica follows").until(() -> "up".equals(promoted.info("master_link_status")));
      Instance writer = fleet.join();
      fleet.cache(writer, "lost");
      await("the replica has it").until(() -> old.call("DBSIZE").equals(promoted.call("DBSIZE")));

      promoted.call("REPLICAOF", "NO", "ONE");
      Instance reader = fleet.join("spring.data.redis.port=" + promoted.port());
      fleet.cache(reader, "lost");
      fleet.cache(reader, "later");
      fleet.source().change("lost");
      writer.catalogue().evict("lost");
      writer.awaitIdle();

      old.call("REPLICAOF", Server.HOST, promoted.port());
      fleet.source().change("later");
      writer.catalogue().evict("later");
      await("health names it")
          .until(() -> writer.problem().contains("READONLY") && !writer.isConnected());
      address.leadTo(promoted);

      for (Instance instance : List.of(reader, writer)) {
        fleet.awaitFresh(instance, "later");
        fleet.awaitFresh(instance, "lost");
      }
      writer.awaitIdle();
      fleet.assertEvictionArrives(/* writer= */ reader, /* reader= */ writer, "back");
    }
  }
}
