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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Collections and tags on each layout, under the documented ACL, with keys in every slot and with
 * braces.
 */
class BatchesTest {
  /** The line in docs/reference/redis.md. */
  private static final String FOR_TAGS = " +zadd +zscore +zpopmax +zremrangebyscore +rename";

  private static final List<String> TAGGED = keys("a");
  private static final List<String> OTHERS = keys("b");
  private static final List<String> ALL = Stream.concat(TAGGED.stream(), OTHERS.stream()).toList();

  private static List<String> keys(String initial) {
    return IntStream.range(0, 150)
        .mapToObj(i -> initial + i + List.of("", "{1}", "}", "{}").get(i % 4))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "SINGLE, JEDIS",
    "SENTINEL, LETTUCE_SHARED",
    "CLUSTER, LETTUCE_SHARED",
    "CLUSTER, JEDIS"
  })
  void aCallIsAFewScriptsOnEachMasterAndATagReachesThemAll(Layout layout, Client client) {
    try (Topology redis = layout.start();
        Fleet fleet = AclTest.fleet(redis, client, Mode.TWO_LEVEL)) {
      redis.configure(AclTest.USER + FOR_TAGS);
      Instance writer = fleet.join();
      Instance reader = fleet.join();
      long errors = writer.count("errors") + reader.count("errors");
      redis
          .masters()
          .forEach(
              master ->
                  master.call(
                      "CONFIG", "SET", "slowlog-log-slower-than", 0, "slowlog-max-len", 100_000));
      assertThat(fleet.readAll(writer, ALL)).isEqualTo(ALL.size());
      assertThat(fleet.readAll(reader, ALL)).isZero();
      assertThat(redis.masters())
          .allSatisfy(master -> assertThat(scriptsOnEntries(master)).isEqualTo(3));

      TAGGED.forEach(fleet.source()::change);
      writer.batches().evictInitial("a");
      await("its entries go")
          .untilAsserted(() -> assertThat(redis.keys("products::*")).hasSize(OTHERS.size()));
      await("the tag arrives").untilAsserted(() -> fleet.readAll(reader, ALL));
      assertThat(fleet.readAll(writer, OTHERS)).isZero();

      OTHERS.forEach(fleet.source()::change);
      writer.batches().evictAll(OTHERS);
      assertThat(redis.keys("*products::b*")).isEmpty();
      await("the keys arrive").untilAsserted(() -> fleet.readAll(reader, ALL));
      assertThat(writer.count("errors") + reader.count("errors")).as("errors").isEqualTo(errors);
      redis.nodes().forEach(node -> assertThat(node.list("ACL", "LOG")).as("denials").isEmpty());
    }
  }

  private static long scriptsOnEntries(Server master) {
    return master.list("SLOWLOG", "GET", -1).stream()
        .filter(line -> line.toString().contains("local function one("))
        .count();
  }
}
