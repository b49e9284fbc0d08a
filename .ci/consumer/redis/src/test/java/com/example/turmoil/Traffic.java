package com.example.turmoil;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Catalogue;
import com.example.fleet.Instance;
import com.example.fleet.Source;
import com.example.fleet.Tenant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Reads and writes of one family of keys, for several tenants. */
final class Traffic {
  private static final List<String> TENANTS = List.of("red", "green", "blue");

  private final Source source;
  private final List<String> keys;

  Traffic(Source source, String family) {
    this.source = source;
    keys = IntStream.range(0, 12).mapToObj(i -> family + "-" + i).toList();
  }

  /** Reads in one of the ways there are. The value may be old, but never another's. */
  void read(Instance instance, Random random) {
    String tenant = pick(TENANTS, random);
    String key = pick(keys, random);
    Supplier<String> query =
        () -> {
          String value = source.load(tenant, key);
          pause(2);
          return value;
        };
    Catalogue catalogue = instance.catalogue();
    String value =
        Tenant.call(
            tenant,
            () ->
                switch (random.nextInt(4)) {
                  case 0 -> catalogue.find(key, query);
                  case 1 -> catalogue.findOnce(key, query);
                  case 2 -> catalogue.findLater(key, query).join();
                  default -> instance.cache().get(key, query::get);
                });
    assertThat(value).startsWith(Source.row(tenant, key));
    pause(random.nextInt(20));
  }

  /** Changes the source and then tells the cache. Clears are rare, as they hide lost evictions. */
  void write(Instance instance, Random random) {
    String tenant = pick(TENANTS, random);
    Tenant.run(
        tenant,
        () -> {
          if (random.nextInt(25) == 0) {
            keys.forEach(source::change);
            instance.catalogue().clear();
          } else {
            String key = pick(keys, random);
            source.change(key);
            instance.catalogue().evict(key);
          }
        });
    pause(random.nextInt(50));
  }

  void assertAgreesWithSource(Instance instance) {
    for (String tenant : TENANTS) {
      for (String key : keys) {
        Supplier<String> query = () -> source.load(tenant, key);
        assertThat(Tenant.call(tenant, () -> instance.catalogue().find(key, query)))
            .isEqualTo(source.peek(tenant, key));
      }
    }
  }

  static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Stands for the application's own work, during which other threads overtake. */
  private static void pause(int millis) {
    LockSupport.parkNanos(millis * 1_000_000L);
  }
}
