package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Sentinel;
import com.example.servers.Server;
import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.data.redis.connection.RedisConnection;

/**
 * A connection to the old master outlives a failover that the link has noticed. That master still
 * takes writes, so a deletion sent there would seem to work, and never be made again.
 */
class OldConnectionTest {
  private static final String ENTRY = "products::key";

  /** Jedis's pool drops only its idle connections, and takes the others for the new master's. */
  @Test
  void oneThatWasOutOfThePoolGetsNoDeletion() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.JEDIS, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      List<RedisConnection> borrowed = Stream.generate(writer::borrowConnection).limit(4).toList();
      borrowed.forEach(RedisConnection::ping);
      redis.failOverAndStrandMaster();
      awaitSubscriberOnTheMaster(redis, fleet, writer);

      assertOldEntryGoes(
          redis,
          () -> {
            borrowed.forEach(RedisConnection::close);
            writer.catalogue().evict("key");
          });
      fleet.assertEvictionArrives(writer, fleet.join(), "key");
    }
  }

  /** The link asks for the master, waits for its greeting, and then hears of the new one. */
  @ParameterizedTest
  @EnumSource(names = {"LETTUCE_SHARED", "JEDIS"})
  void oneThatWasBeingOpenedGetsNoDeletion(Client client) {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      Server old = redis.keepMasterFromBeingDemoted();
      old.freeze();
      await("the link goes down").until(() -> !writer.isConnected());
      redis.failOver(old);
      old.thaw();
      awaitSubscriberOnTheMaster(redis, fleet, writer);

      assertOldEntryGoes(redis, () -> writer.catalogue().evict("key"));
      fleet.assertEvictionArrives(writer, fleet.join(), "key");
    }
  }

  /** A key that holds up whoever reads it once its entry has gone from the server. */
  private static final class SlowKey extends AbstractList<String> {
    final CompletableFuture<Void> heldUp = new CompletableFuture<>();
    final CompletableFuture<Void> goOn = new CompletableFuture<>();
    private final Server server;

    SlowKey(Server server) {
      this.server = server;
    }

    @Override
    public String get(int index) {
      if (server.list("KEYS", ENTRY).isEmpty()) {
        heldUp.complete(null);
        goOn.join();
      }
      return "key";
    }

    @Override
    public int size() {
      return 1;
    }
  }

  @Test
  void aDeletionThatWasUnderWayIsMadeAgain() {
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.LETTUCE_SHARED, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      redis.master().call("SET", ENTRY, "old");
      SlowKey key = new SlowKey(redis.master());
      Thread evictor = new Thread(() -> writer.cache().evict(Collections.unmodifiableList(key)));
      evictor.setDaemon(true);
      evictor.start();
      await("the old master confirms").until(key.heldUp::isDone);
      redis.failOverAndStrandMaster();
      awaitSubscriberOnTheMaster(redis, fleet, writer);

      assertOldEntryGoes(redis, () -> key.goOn.complete(null));
    }
  }

  private static void awaitSubscriberOnTheMaster(Sentinel redis, Fleet fleet, Instance instance) {
    await("the link has moved")
        .until(() -> redis.master().list("PUBSUB", "CHANNELS").contains(fleet.channel()));
    instance.awaitIdle();
  }

  private static void assertOldEntryGoes(Sentinel redis, Runnable deletion) {
    Server master = redis.master();
    master.call("SET", ENTRY, "old");

    deletion.run();

    await("the entry goes").untilAsserted(() -> assertThat(master.list("KEYS", ENTRY)).isEmpty());
  }
}
