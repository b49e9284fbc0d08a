package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.RemovalListener;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.ClusterTest.InBothModes;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.redis.cache.CacheKeyPrefix;
import org.springframework.data.redis.cache.RedisCacheConfiguration;

/** A key prefix that depends on the calling thread. */
@Tag("slow")
class TenantsTest {
  private final Cluster cluster = new Cluster();

  TenantsTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private static final ThreadLocal<String> TENANT = new InheritableThreadLocal<>();

  static class Orders {
    @Cacheable("c")
    public String plain(int id) {
      return TENANT.get();
    }

    @Cacheable(cacheNames = "c", sync = true)
    public String sync(int id) {
      return TENANT.get();
    }

    @Cacheable("c")
    public CompletableFuture<String> later(int id) {
      return CompletableFuture.completedFuture("loaded");
    }

    @Cacheable(cacheNames = "c", key = "#p0")
    public CompletableFuture<String> rows(int id) {
      return CompletableFuture.completedFuture("rows of " + TENANT.get());
    }

    @CacheEvict(cacheNames = "c", key = "#p0")
    public CompletableFuture<String> change(int id, CompletableFuture<String> done) {
      return done;
    }
  }

  private Instance instance(String mode, String... properties) throws IOException {
    return with(name -> TENANT.get().concat(":" + name + "::"), mode, properties);
  }

  private Instance with(CacheKeyPrefix prefix, String mode, String... properties)
      throws IOException {
    return cluster.instance(
        mode,
        context -> {
          context.register(Orders.class);
          context.registerBean(
              RedisCacheConfiguration.class,
              () -> RedisCacheConfiguration.defaultCacheConfig().computePrefixWith(prefix));
        },
        properties);
  }

  private static <T> T as(String tenant, Supplier<T> call) {
    TENANT.set(tenant);
    try {
      return call.get();
    } finally {
      TENANT.remove();
    }
  }

  private static List<Object> valuesOf(Instance instance, int id) {
    return Stream.of("x", "y")
        .map(tenant -> as(tenant, () -> instance.cache().get(id)))
        .map(hit -> hit == null ? "none" : hit.get())
        .toList();
  }

  @InBothModes
  void eachHasItsOwnEntries(String mode) throws IOException {
    for (Instance instance : List.of(instance(mode), instance(mode))) {
      Orders orders = instance.context().getBean(Orders.class);
      for (String tenant : List.of("x", "y", "x", "y")) {
        assertThat(
                as(tenant, () -> List.of(orders.plain(1), orders.sync(2), orders.later(1).join())))
            .containsOnly(tenant);
      }
      assertThat(instance.local().size()).isEqualTo(4);
    }
    assertThat(cluster.keys("?:c::*"))
        .hasSameElementsAs(
            mode.equals("two-level") ? List.of("x:c::1", "x:c::2", "y:c::1", "y:c::2") : List.of());
  }

  @InBothModes
  void anEvictionOrAClearReachesOnlyItsOwn(String mode) throws IOException {
    Instance a = instance(mode);
    Instance b = instance(mode);
    for (Instance instance : List.of(a, b)) {
      Orders orders = instance.context().getBean(Orders.class);
      Stream.of("x", "y").forEach(tenant -> as(tenant, () -> orders.plain(1) + orders.plain(2)));
    }
    as("x", () -> a.cache().evictIfPresent(1));
    cluster.settle();
    assertThat(List.of(a.local().size(), b.local().size())).containsOnly(3L);
    assertThat(List.of(valuesOf(a, 1), valuesOf(b, 1))).containsOnly(List.of("none", "y"));
    as("y", () -> a.cache().invalidate());
    cluster.settle();
    assertThat(List.of(a.local().size(), b.local().size())).containsOnly(1L);
    assertThat(List.of(valuesOf(a, 2), valuesOf(b, 2))).containsOnly(List.of("x", "none"));
  }

  @InBothModes
  void anEvictionThatEndsOnAnotherThreadIsItsCallers(String mode) throws IOException {
    Instance a = instance(mode);
    Orders orders = a.context().getBean(Orders.class);
    Stream.of("x", "y").forEach(tenant -> as(tenant, () -> orders.plain(1)));
    CompletableFuture<String> done = new CompletableFuture<>();
    CompletableFuture<String> changed = as("x", () -> orders.change(1, done));
    as("y", () -> done.complete(""));
    changed.join();
    assertThat(valuesOf(a, 1)).containsExactly("none", "y");
  }

  @Test
  void aMessageThatNamesNoPrefixDropsTheKeyForAll() throws IOException {
    Instance a = instance("two-level");
    Orders orders = a.context().getBean(Orders.class);
    Stream.of("x", "y").forEach(tenant -> as(tenant, () -> orders.plain(1) + orders.plain(2)));
    cluster.publish(new Invalidation(1, "c", List.of(new KeyCodec().encode(1L))).encode());
    cluster.settle();
    assertThat(a.local().size()).isEqualTo(2);
  }

  @Test
  void theApplicationsCallbacksGetItsOwnKeys() throws IOException {
    List<Object> heard = new CopyOnWriteArrayList<>();
    Instance a =
        cluster.instance(
            "two-level",
            context -> {
              context.registerBean(
                  "heard", RemovalListener.class, () -> (key, value, cause) -> heard.add(key));
              context.registerBean(
                  RedisCacheConfiguration.class,
                  () ->
                      RedisCacheConfiguration.defaultCacheConfig()
                          .computePrefixWith(name -> TENANT.get() + name));
            },
            "twoq.caches.c.removal-listener=heard");
    as("x", () -> a.cache().get(7, () -> "v"));
    as("x", () -> a.cache().evictIfPresent(7));
    assertThat(heard).containsExactly(7);
  }

  @Test
  void theyStayApartInACacheThatIsNotClustered() throws IOException {
    Instance a = instance("two-level", "twoq.caches.c.clustered=false");
    Orders orders = a.context().getBean(Orders.class);
    Stream.of("x", "y").forEach(tenant -> as(tenant, () -> orders.plain(1)));
    as("x", () -> a.cache().invalidate());
    assertThat(valuesOf(a, 1)).containsExactly("none", "y");
  }

  @Test
  void theClustersThreadsInheritNoCallersTenant() throws IOException {
    Orders orders = instance("two-level").context().getBean(Orders.class);
    IntStream.range(0, 8)
        .mapToObj(id -> as("x", () -> orders.rows(id)))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(IntStream.range(0, 8).mapToObj(id -> as("y", () -> orders.rows(id)).join()))
        .doesNotContain("rows of x");
  }

  @Test
  void aClearOfAShorterPrefixShutsTheLongerOnes() throws IOException {
    CacheKeyPrefix prefix = name -> name + "::" + Objects.toString(TENANT.get(), "");
    Instance a = with(prefix, "two-level");
    as("x:", () -> a.cache().get(1, () -> "old"));
    cluster.allow("-scan");
    a.cache().clear();
    as("x:", () -> a.cache().get(1));
    cluster.allow("+scan");
    cluster.settle();
    assertThat(cluster.keys("c::*")).isEmpty();
    assertThat(as("x:", () -> a.cache().get(1, String.class))).isNull();
  }

  @InBothModes
  void anAsynchronousMethodRunsAndIsStoredForItsCaller(String mode) throws IOException {
    Instance a = instance(mode);
    Orders orders = a.context().getBean(Orders.class);

    Stream.of("x", "y")
        .forEach(
            tenant ->
                assertThat(as(tenant, () -> orders.rows(1)).join()).isEqualTo("rows of " + tenant));

    Cluster.until(() -> valuesOf(a, 1).equals(List.of("rows of x", "rows of y")));
  }

  @InBothModes
  void oneTenantsClearLeavesAnothersLoadAlone(String mode) throws IOException {
    Instance a = instance(mode);
    for (String loading : List.of("x", "y")) {
      as(
          loading,
          () ->
              a.cache()
                  .get(
                      1,
                      () -> {
                        CompletableFuture.runAsync(
                                () -> as("x", () -> a.cache().invalidate()),
                                task -> new Thread(task).start())
                            .join();
                        return "loaded";
                      }));
    }

    assertThat(a.local().size()).isOne();
    assertThat(valuesOf(a, 1)).containsExactly("none", "loaded");
  }
}
