package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.bytes;
import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.redis.client.HashSlots;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer;
import org.springframework.cache.Cache;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;
import org.springframework.data.redis.serializer.RedisSerializer;

class TwoLevelTest {
  private final Cluster cluster = new Cluster();
  private final AtomicLong nanos = new AtomicLong();

  TwoLevelTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private Instance withClock(String... properties) throws IOException {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    return cluster.instance(
        "two-level",
        context -> context.registerBean(CacheManagerCustomizer.class, () -> clock),
        properties);
  }

  private Cache springs(RedisCacheConfiguration format) {
    return RedisCacheManager.builder(cluster.direct).cacheDefaults(format).build().getCache("c");
  }

  @Test
  void sharesItsDataWithRedisCacheManagerBothWays() throws IOException {
    Cache springs =
        springs(RedisCacheConfiguration.defaultCacheConfig().prefixCacheNameWith("shop:"));
    springs.put(1, "theirs");
    springs.put(2, null);
    Instance a = cluster.instance("two-level", "spring.cache.redis.key-prefix=shop:");
    cluster.source.putAll(Map.of(2, "unused", 3, "loaded"));
    assertThat(
            Arrays.asList(a.service().mono(1).block(), a.service().plain(2), a.service().sync(3)))
        .containsExactly("theirs", null, "loaded");
    assertThat(cluster.loads).hasValue(1);
    assertThat(a.local().size()).isEqualTo(3);
    assertThat(springs.get(3, String.class)).isEqualTo("loaded");
  }

  @Test
  void keepsTheSerializerAndTtlThatACustomizerGaveSpringsCache() throws IOException {
    RedisCacheManagerBuilderCustomizer text =
        builder ->
            builder.withCacheConfiguration(
                "c",
                RedisCacheConfiguration.defaultCacheConfig()
                    .entryTtl(Duration.ofMinutes(5))
                    .serializeValuesWith(
                        SerializationPair.fromSerializer(RedisSerializer.string())));
    cluster
        .instance(
            "two-level",
            context -> context.registerBean(RedisCacheManagerBuilderCustomizer.class, () -> text),
            "twoq.defaults.ttl=1h")
        .cache()
        .put(1, "v");
    assertThat(cluster.<byte[]>redis(connection -> connection.stringCommands().get(bytes("c::1"))))
        .isEqualTo(bytes("v"));
    assertThat(cluster.<Long>redis(connection -> connection.keyCommands().ttl(bytes("c::1"))))
        .isBetween(200L, 300L);
  }

  @Test
  void aLocalCopyNeverOutlivesTheSharedEntry() throws IOException {
    Cache springs =
        springs(RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofMinutes(5)));
    Stream.of(1, 2).forEach(key -> springs.put(key, "v"));
    Instance timed = withClock("twoq.defaults.ttl=1h");
    Instance untimed = withClock();
    Stream.of(timed, untimed)
        .forEach(
            instance ->
                assertThat(List.of(instance.service().plain(1), instance.service().sync(2)))
                    .containsOnly("v"));
    assertThat(List.of(timed.local().size(), untimed.local().size())).containsExactly(2L, 0L);
    nanos.addAndGet(Duration.ofMinutes(5).toNanos());
    assertThat(timed.local().size()).isZero();
  }

  @Test
  void aRefreshReachesTheSource() throws IOException {
    Instance a = withClock("twoq.defaults.ttl=1h", "twoq.defaults.refresh-after=1m");
    a.service().put(1, "old");
    cluster.source.put(1, "new");
    nanos.addAndGet(Duration.ofMinutes(1).toNanos());
    assertThat(a.service().plain(1)).isEqualTo("new");
    assertThat(cluster.instance("two-level").cache().get(1, String.class)).isEqualTo("new");
  }

  @Test
  void retrieveDoesNotWaitForRedis() throws Exception {
    Instance a = cluster.instance("two-level", "twoq.cluster.timeout=1m");
    a.service().put(9, "old");
    a.wire().set(Wire.State.SILENT);
    CompletableFuture<?> plain = a.cache().retrieve(1);
    CompletableFuture<String> loading =
        a.cache().retrieve(2, () -> CompletableFuture.completedFuture("v"));
    assertThat(List.of(plain.isDone(), loading.isDone())).containsOnly(false);
    a.service().updateAsync(9, "new").block();
    assertThat(a.service().sync(9)).isEqualTo("new");
    assertThat(a.link().isConnected()).isTrue();
    a.wire().set(Wire.State.WORKING);
    assertThat(Arrays.asList(plain.get(), loading.get())).containsExactly(null, "v");
  }

  @Test
  void putIfAbsentHasOneWinnerAcrossInstances() throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    Function<Instance, CompletableFuture<Long>> wins =
        instance ->
            CompletableFuture.supplyAsync(
                () ->
                    IntStream.range(0, 100)
                        .filter(key -> instance.cache().putIfAbsent(key, "v") == null)
                        .count(),
                task -> new Thread(task).start());
    assertThat(wins.apply(a).thenCombine(wins.apply(b), Long::sum).join()).isEqualTo(100);
  }

  @Test
  void anUnreadableEntryIsReplacedAndAnUnwritableValueLeavesNoOldOne() throws IOException {
    cluster.redis(connection -> connection.stringCommands().set(bytes("c::1"), bytes("rubbish")));
    Instance a = cluster.instance("two-level");
    assertThat(a.cache().get(1, () -> "v")).isEqualTo("v");
    assertThat(springs(RedisCacheConfiguration.defaultCacheConfig()).get(1, String.class))
        .isEqualTo("v");
    assertThatThrownBy(() -> a.cache().put(1, new Object())).hasMessageContaining("serialize");
    assertThat(a.cache().get(1)).isNull();
  }

  @Test
  void aClearTouchesOnlyItsOwnCacheWhateverItIsCalled() throws IOException {
    Instance a = cluster.instance("two-level");
    a.cache().put(1, "kept");
    Contexts.cache(a.context(), "*").put(1, "cleared");
    Contexts.cache(a.context(), "*").clear();
    assertThat(Contexts.cache(a.context(), "*").get(1)).isNull();
    until(() -> a.link().pending() == 0);
    assertThat(
            cluster.<Set<byte[]>>redis(connection -> connection.keyCommands().keys(bytes("?::1"))))
        .containsExactly(bytes("c::1"));
  }

  @Test
  void aTtlGivenInCodeReachesTheSharedEntry() throws IOException {
    CacheManagerCustomizer<TwoQCacheManager> ttl =
        manager -> manager.configure("c", cache -> cache.ttl(Duration.ofMinutes(5)));
    cluster
        .instance(
            "two-level", context -> context.registerBean(CacheManagerCustomizer.class, () -> ttl))
        .cache()
        .put(1, "v");
    assertThat(cluster.<Long>redis(connection -> connection.keyCommands().ttl(bytes("c::1"))))
        .isBetween(200L, 300L);
  }

  @Test
  void anEvictionByAnotherTypeOfTheSameTextWorksAsOnRedisCacheManager() throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    Stream.of(a, b).forEach(instance -> instance.cache().get(1L, () -> "old"));
    a.cache().evict("1");
    cluster.settle();
    assertThat(Stream.of(a, b).map(instance -> instance.cache().get(1L))).containsOnlyNulls();
  }

  @Test
  void aDeletionThatRedisRefusesHoldsUpNoOtherCache() throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    a.cache().put(1, "old");
    Contexts.cache(b.context(), "other").get(1, () -> "old");
    cluster.redis(
        connection ->
            connection.execute("ACL", bytes("SETUSER"), bytes("default"), bytes("-scan")));
    a.cache().clear();
    until(() -> a.count(ClusterSupport.Event.ERROR) > 0);
    Contexts.cache(a.context(), "other").evict(1);
    until(() -> Contexts.cache(b.context(), "other").get(1) == null);
    assertThat(a.cache().get(1)).isNull();
    cluster.redis(
        connection ->
            connection.execute("ACL", bytes("SETUSER"), bytes("default"), bytes("+scan")));
    cluster.settle();
    assertThat(b.cache().get(1)).isNull();
  }

  @Test
  void putIfAbsentKeepsAnEntryWhileAnotherKeysDeletionIsOwed() throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    cluster.settle();
    a.cache().put("order", "first");
    cluster.settle();
    assertThat(cluster.keys("c::*")).containsExactly("c::order");
    int neighbour =
        IntStream.iterate(0, i -> i + 1)
            .filter(i -> HashSlots.setOf(bytes("c::" + i)) == HashSlots.setOf(bytes("c::order")))
            .findFirst()
            .orElseThrow();
    // Keeps the eviction's delete pending.
    cluster.allow("-del");
    b.service().updateAsync(neighbour, "v").block();
    b.cache().putIfAbsent("order", "second");
    cluster.allow("+del");
    cluster.settle();
    assertThat(a.cache().get("order", String.class)).isEqualTo("first");
  }

  @Test
  void aCacheThatIsOffTakesAKeyThatRedisCannotName() throws IOException {
    Instance off = cluster.instance("two-level", "twoq.caches.c.enabled=false");
    Object key = new Object();
    off.service().update(key, "value");
    assertThat(off.service().plain(key)).isEqualTo("value");
  }
}
