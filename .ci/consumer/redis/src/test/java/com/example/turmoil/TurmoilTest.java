package com.example.turmoil;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Client;
import com.example.fleet.Crew;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.fleet.Tenant;
import com.example.servers.Layout;
import com.example.servers.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Three instances read, write and clear for three tenants while Redis suffers one fault after
 * another. No read gets another key's or tenant's value, and after each fault all instances come to
 * agree with the source. Nothing expires, so no TTL covers for a lost invalidation. {@code -Dseed}
 * gives other choices of faults' order, victims and keys.
 */
class TurmoilTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final List<String> USERS = List.of("one", "two", "three");

  private final List<Instance> instances = new ArrayList<>();
  private Random random;

  static Stream<Arguments> setUps() {
    List<Arguments> all = new ArrayList<>();
    for (Layout layout : List.of(Layout.CLUSTER_WITH_REPLICAS, Layout.SENTINEL, Layout.SINGLE)) {
      for (Client client : Client.values()) {
        all.add(Arguments.of(layout, client, Mode.TWO_LEVEL, SEED * 100 + all.size()));
      }
      for (Client client : List.of(Client.LETTUCE_SHARED, Client.JEDIS)) {
        all.add(Arguments.of(layout, client, Mode.INVALIDATE, SEED * 100 + all.size()));
      }
    }
    return all.stream();
  }

  @ParameterizedTest
  @MethodSource("setUps")
  void readsGetTheirOwnValuesAndEndUpFresh(Layout layout, Client client, Mode mode, long seed) {
    random = new Random(seed);
    try (Topology redis = layout.start();
        Fleet fleet = new Fleet(redis, client, mode, "spring.data.redis.password=secret")) {
      fleet.application().with(Tenant.prefixes());
      for (String user : USERS) {
        redis.configure("ACL SETUSER " + user + " on >secret ~* &* +@all");
        instances.add(fleet.join("spring.data.redis.username=" + user));
      }

      for (Fault fault : faults(redis)) {
        Traffic traffic = new Traffic(fleet.source(), fault.name());
        run(traffic, fault, redis);
        awaitAgreement(
            traffic,
            fleet,
            "%s, %s, %s, seed %d, after %s".formatted(layout, client, mode, seed, fault));
      }
    }
  }

  /** A calm round comes last, to show that invalidation works after all that went before. */
  private List<Fault> faults(Topology redis) {
    List<Fault> faults = new ArrayList<>(List.of(Fault.CUT, Fault.FREEZE, Fault.KILL));
    if (redis.hasReplicas()) {
      faults.add(Fault.FAILOVER);
    }
    Collections.shuffle(faults, random);
    faults.add(Fault.NONE);
    return faults;
  }

  /** The writes end while the fault lasts, so that no later one covers for one that was lost. */
  private void run(Traffic traffic, Fault fault, Topology redis) {
    try (Crew readers = new Crew()) {
      Runnable repair;
      try (Crew writers = new Crew()) {
        for (Instance instance : instances) {
          for (int reader = 0; reader < 2; reader++) {
            Random reads = new Random(random.nextLong());
            readers.repeat(() -> traffic.read(instance, reads));
          }
          Random writes = new Random(random.nextLong());
          writers.repeat(() -> traffic.write(instance, writes));
        }
        readers.work(120);
        writers.work(30);
        repair =
            fault.strike(redis, Traffic.pick(redis.masters(), random), Traffic.pick(USERS, random));
        writers.work(60);
      }
      repair.run();
      readers.work(120);
    }
    redis.awaitSettled();
  }

  /** Agreement counts only when the links work and the values come from the caches. */
  private void awaitAgreement(Traffic traffic, Fleet fleet, String when) {
    await(when)
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(
            () -> {
              instances.forEach(each -> assertThat(each.isIdle()).as("%s", each.health()).isTrue());
              instances.forEach(traffic::assertAgreesWithSource);
              long loads = fleet.source().loads();
              instances.forEach(traffic::assertAgreesWithSource);
              assertThat(fleet.source().loads()).as("loads").isEqualTo(loads);
            });
  }
}
