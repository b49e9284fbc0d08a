package com.example.setups;

import static com.example.Patience.await;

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

  /** With a second level, the deletion is lost along with the message. */
  @ParameterizedTest
  @CsvSource({"LETTUCE_SHARED, INVALIDATE", "LETTUCE_SHARED, TWO_LEVEL", "JEDIS, TWO_LEVEL"})
  void writerLeftOnTheOldMaster(Client client, Mode mode) {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, client, mode)) {
      Instance writer = fleet.join();
      redis.failOverAndStrandMaster();

      assertEvictionsArrive(fleet, writer, fleet.join());
    }
  }

  /** Each master has its turn, since they do not all hold the same keys of the link. */
  @ParameterizedTest
  @CsvSource({
    "LETTUCE_SHARED, TWO_LEVEL, 0",
    "LETTUCE_SHARED, INVALIDATE, 1",
    "LETTUCE_SHARED, TWO_LEVEL, 2",
    "JEDIS, TWO_LEVEL, 0",
    "JEDIS, TWO_LEVEL, 1",
    "JEDIS, INVALIDATE, 2"
  })
  void readerLeftOnARemovedNode(Client client, Mode mode, int index) {
    try (Cluster redis = Cluster.ofMasters();
        Fleet fleet = new Fleet(redis, client, mode)) {
      Instance reader = fleet.join();
      Server removed = redis.nodes().get(index);
      driveSubscriberTo(removed, redis, fleet.channel());
      reader.awaitIdle();
      fleet.cache(reader, "key");
      redis.remove(removed);

      assertEvictionsArrive(fleet, fleet.join(redis.properties().toArray(String[]::new)), reader);
    }
  }

  /** A client picks the node, so the others turn it away until it has picked this one. */
  private static void driveSubscriberTo(Server node, Cluster redis, String channel) {
    await("the subscriber is on the chosen node")
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> {
              redis.nodes().stream()
                  .filter(other -> !other.equals(node))
                  .forEach(other -> other.call("CLIENT", "KILL", "TYPE", "pubsub"));
              return node.list("PUBSUB", "CHANNELS").contains(channel);
            });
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
