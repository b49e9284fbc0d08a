package com.example.setups;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Cluster;
import com.example.servers.Sentinel;
import com.example.servers.Server;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;

/**
 * An instance is left on a server that the others no longer use. No connection drops, no entry
 * expires and no later write follows, so only the link's own checks can end the stale reads.
 */
class MissedMessageTest {
  private String test;

  @BeforeEach
  void name(TestInfo info) {
    test = info.getTestMethod().orElseThrow().getName() + " " + info.getDisplayName();
  }

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, INVALIDATE", "LETTUCE_SHARED, TWO_LEVEL", "JEDIS, TWO_LEVEL"})
  void readerLeftOnTheOldMaster(Client client, Mode mode) {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, client, mode)) {
      Instance reader = fleet.join();
      fleet.cache(reader, "key");
      redis.failOverAndStrandMaster();

      assertEvictionsArrive(fleet, fleet.join(), reader);
    }
  }

  /** With a second level, the deletion itself would be lost with the old master. */
  @ParameterizedTest
  @EnumSource(names = {"LETTUCE_SHARED", "JEDIS"})
  void writerLeftOnTheOldMaster(Client client) {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, client, Mode.INVALIDATE)) {
      Instance writer = fleet.join();
      redis.failOverAndStrandMaster();

      assertEvictionsArrive(fleet, writer, fleet.join());
    }
  }

  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, INVALIDATE", "LETTUCE_SHARED, TWO_LEVEL", "JEDIS, TWO_LEVEL"})
  void readerLeftOnARemovedNode(Client client, Mode mode) {
    try (Cluster redis = Cluster.ofMasters();
        Fleet fleet = new Fleet(redis, client, mode)) {
      Instance reader = fleet.join();
      fleet.cache(reader, "key");
      Server subscribed =
          redis.nodes().stream()
              .filter(node -> node.list("PUBSUB", "CHANNELS").contains(fleet.channel()))
              .findAny()
              .orElseThrow();
      redis.remove(subscribed);

      assertEvictionsArrive(fleet, fleet.join(redis.properties().toArray(String[]::new)), reader);
    }
  }

  /** The second eviction shows that the instances have found each other again. */
  private void assertEvictionsArrive(Fleet fleet, Instance writer, Instance reader) {
    long start = System.nanoTime();
    fleet.assertEvictionArrives(writer, reader, "key");
    LoggerFactory.getLogger(MissedMessageTest.class)
        .info("{}: stale for {} ms", test, Duration.ofNanos(System.nanoTime() - start).toMillis());
    reader.awaitIdle();
    fleet.assertEvictionArrives(writer, reader, "key");
  }
}
