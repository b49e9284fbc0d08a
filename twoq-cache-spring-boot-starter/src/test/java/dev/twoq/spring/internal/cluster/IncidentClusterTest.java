package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import java.io.IOException;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.data.redis.cache.RedisCacheConfiguration;

/** An operator's evictions and changes, with a second level and with tenants. */
@Tag("slow")
class IncidentClusterTest {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

  private final Cluster cluster = new Cluster();

  private record Line(String order, long number) {}

  IncidentClusterTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    TENANT.remove();
    cluster.close();
  }

  private Instance instance(boolean tenants) throws IOException {
    RedisCacheConfiguration format = RedisCacheConfiguration.defaultCacheConfig();
    return cluster.instance(
        "two-level",
        context ->
            context.registerBean(
                RedisCacheConfiguration.class,
                () ->
                    tenants
                        ? format.computePrefixWith(name -> TENANT.get().concat(":c::"))
                        : format),
        "twoq.caches.c.ttl=1h");
  }

  private static TwoQEndpoint endpoint(Instance instance) {
    return new TwoQEndpoint(instance.context().getBean(CacheDirectory.class), true);
  }

  private void load(Instance instance, String tenant, Object key, String value) {
    TENANT.set(tenant);
    cluster.source.put(key, value);
    assertThat(instance.service().plain(key)).isEqualTo(value);
  }

  @Test
  void aNamedKeyLeavesRedisThoughNobodyHoldsItAndOtherTenantsKeepTheirs() throws IOException {
    Instance a = instance(true);
    Instance b = instance(true);
    cluster.settle();
    List<Object> keys =
        List.of(
            new SimpleKey("acme", 7L), List.of("acme", 7), new Line("acme", 7), DayOfWeek.MONDAY);
    keys.forEach(key -> load(b, "red", key, "old"));
    b.local().clear();
    keys.forEach(key -> load(b, "blue", key, "old"));
    assertThat(cluster.keys("red:c::*")).hasSize(4);

    TENANT.set("red");
    assertThat(endpoint(b).part("c", "entry", "acme,7").getBody())
        .isEqualTo(Map.of("present", false));
    endpoint(a).evict("c", "acme,7");
    endpoint(a).evict("c", "MONDAY");
    Cluster.until(() -> cluster.keys("red:c::*").isEmpty());
    cluster.settle();
    assertThat(cluster.keys("blue:c::*")).hasSize(4);
    assertThat(b.local().size()).isEqualTo(4);

    TENANT.set("blue");
    assertThat(endpoint(b).part("c", "entry", "acme,7").getBody().toString())
        .contains("present=true");
    endpoint(a).evict("c", List.of("acme", "7"));
    Cluster.until(() -> b.local().size() == 1 && cluster.keys("blue:c::*").size() == 1);

    TENANT.remove();
    assertThat(endpoint(a).evict("c", "acme,7").getStatus()).isEqualTo(400);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noValueComesBackFromRedisAfterAShorterTtl(boolean tenants) throws IOException {
    Instance a = instance(tenants);
    cluster.settle();
    load(a, "red", 1, "old");
    load(a, "blue", 2, "old");
    TENANT.remove();
    endpoint(a).retune("c", null, null, null, null, null, "2h", null);
    assertThat(a.local().size()).isEqualTo(2);
    endpoint(a).retune("c", null, null, null, null, null, "1m", null);

    load(a, "red", 1, "new");
    load(a, "blue", 2, "new");
    cluster.settle();
    load(a, "red", 3, "shared again");
    byte[] entry = Cluster.bytes(tenants ? "red:c::3" : "c::3");
    assertThat(cluster.<Long>redis(redis -> redis.keyCommands().ttl(entry))).isBetween(1L, 60L);
  }

  @Test
  void aChangeInTheDocumentedFormatIsHeardOnceAndNeverAfterALaterOne() throws IOException {
    List<Map<String, String>> heard = new CopyOnWriteArrayList<>();
    cluster.instance("invalidate").link().receiveSettings(heard::add);
    cluster.settle();
    for (long number : List.of(1L, 1L, 2L, 1L)) {
      byte[] key = new KeyCodec().encode(List.of(7L, number, "size", "" + number));
      cluster.publish(
          new Invalidation(7, "\u0001twoq:settings:1", List.of(key)).withDrop().encode());
    }
    cluster.settle();
    assertThat(heard).containsExactly(Map.of("size", "1"), Map.of("size", "2"));
  }
}
