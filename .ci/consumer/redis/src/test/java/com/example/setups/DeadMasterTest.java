package com.example.setups;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Cluster;
import com.example.servers.Server;
import java.util.Iterator;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One master of a Redis Cluster dies, with the clients and the timeout at their defaults. */
class DeadMasterTest {
  /** Each master has its turn, since a client picks one to subscribe or publish on. */
  @ParameterizedTest
  @CsvSource({
    "LETTUCE_SHARED, 0",
    "LETTUCE_SHARED, 1",
    "LETTUCE_SHARED, 2",
    "JEDIS, 0",
    "JEDIS, 1",
    "JEDIS, 2"
  })
  void otherSlotsWorkOnAndItsOwnRecover(Client client, int index) {
    try (Cluster redis = Cluster.ofMasters();
        Fleet fleet = new Fleet(redis, client, Mode.TWO_LEVEL)) {
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      Server master = redis.nodes().get(index);
      Iterator<String> onIt = keys(redis, master, true);
      Iterator<String> elsewhere = keys(redis, master, false);
      String lost = onIt.next();
      fleet.cache(reader, lost);

      master.kill();

      fleet.assertEvictionArrives(writer, reader, lost);
      await("the other slots are shared")
          .untilAsserted(() -> fleet.assertShared(writer, reader, elsewhere.next()));
      fleet.assertEvictionArrives(writer, reader, elsewhere.next());
      await("both links work").until(() -> writer.isConnected() && reader.isConnected());

      master.start();
      redis.awaitSettled();

      writer.awaitIdle();
      await("its own slots are shared")
          .untilAsserted(() -> fleet.assertShared(writer, reader, onIt.next()));
      fleet.assertEvictionArrives(writer, reader, lost);
      await("health is clean again")
          .untilAsserted(() -> assertThat(writer.health()).doesNotContainKey("problem"));
    }
  }

  /** Returns unused keys that the master serves, or that it does not. */
  private static Iterator<String> keys(Cluster redis, Server master, boolean served) {
    return Stream.iterate(0, i -> i + 1)
        .map(i -> "k" + i)
        .filter(key -> redis.masterOf("products::" + key).equals(master) == served)
        .iterator();
  }
}
