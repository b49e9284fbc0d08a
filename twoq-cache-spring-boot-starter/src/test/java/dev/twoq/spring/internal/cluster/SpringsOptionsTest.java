package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.bytes;
import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.SimpleCacheErrorHandler;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** What a team that comes from {@code RedisCacheManager} has configured. */
class SpringsOptionsTest {
  private final Cluster cluster = new Cluster();

  SpringsOptionsTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  static class Unwritable {
    @Cacheable(cacheNames = "c", sync = true)
    public Object blocking(Object key) {
      return new Object();
    }

    @Cacheable(cacheNames = "c", sync = true)
    public CompletableFuture<Object> future(Object key) {
      return CompletableFuture.completedFuture(new Object());
    }

    @Cacheable(cacheNames = "c", sync = true)
    public Object failing(Object key) {
      throw new IllegalStateException("the method's own");
    }
  }

  static class Handling implements CachingConfigurer {
    final List<RuntimeException> heard = new CopyOnWriteArrayList<>();

    @Override
    public CacheErrorHandler errorHandler() {
      return new SimpleCacheErrorHandler() {
        @Override
        public void handleCacheGetError(RuntimeException failure, Cache cache, Object key) {
          heard.add(failure);
        }
      };
    }
  }

  private Instance with(RedisCacheManagerBuilderCustomizer customizer, String... properties)
      throws IOException {
    return cluster.instance(
        "two-level",
        context -> context.registerBean(RedisCacheManagerBuilderCustomizer.class, () -> customizer),
        properties);
  }

  @Test
  void theCachesOwnFailuresReachTheHandlerAndTheMethodsDoNot() throws IOException {
    Instance a =
        cluster.instance(
            "two-level", context -> context.register(Unwritable.class, Handling.class));
    Unwritable methods = a.context().getBean(Unwritable.class);
    List<RuntimeException> heard = a.context().getBean(Handling.class).heard;
    assertThatThrownBy(() -> methods.failing(1)).hasMessage("the method's own");
    assertThat(heard).isEmpty();
    assertThat(List.of(methods.blocking(2), methods.future(3).join())).hasSize(2);
    assertThat(heard).hasSize(2).allMatch(failure -> failure.getMessage().contains("serialize"));
    assertThat(methods.blocking(new Object())).as("a key that has no text").isNotNull();
    assertThat(heard).hasSize(3);
  }

  @Test
  void anEvictionThatFailsStillDropsTheLocalEntry() throws IOException {
    AtomicBoolean broken = new AtomicBoolean();
    record Key(AtomicBoolean broken) {
      @Override
      public String toString() {
        if (broken.get()) {
          throw new IllegalStateException("no text");
        }
        return "key";
      }
    }
    Instance a = cluster.instance("two-level");
    a.cache().put(new Key(broken), "old");
    broken.set(true);
    assertThatThrownBy(() -> a.cache().evict(new Key(broken))).hasMessageContaining("no text");
    assertThat(((TwoQCache<?, ?>) a.cache().getNativeCache()).size()).isZero();
  }

  @Test
  void ttlLimitsAnEntryThatWasWrittenWithoutOne() throws IOException {
    RedisCacheManager.create(cluster.direct).getCache("c").put(1, "theirs");
    Instance a = cluster.instance("two-level", "twoq.defaults.ttl=1m");
    assertThat(a.service().plain(1)).isEqualTo("theirs");
    until(() -> cluster.<Long>redis(connection -> connection.keyCommands().ttl(bytes("c::1"))) > 0);
    assertThat(cluster.<Long>redis(connection -> connection.keyCommands().ttl(bytes("c::1"))))
        .isLessThanOrEqualTo(60);
  }

  @Test
  void transactionAwareHoldsAtBothLevels() throws IOException {
    Instance a = with(RedisCacheManager.RedisCacheManagerBuilder::transactionAware);
    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            status -> {
              a.service().put(1, "never");
              status.setRollbackOnly();
            });
    assertThat(a.cache().get(1)).isNull();
  }

  @Test
  void nullsThatAreOffAreOffLocallyToo() throws IOException {
    Instance a =
        with(builder -> builder.cacheDefaults(builder.cacheDefaults().disableCachingNullValues()));
    assertThatThrownBy(() -> a.cache().put(1, null)).isInstanceOf(IllegalArgumentException.class);
    assertThat(a.cache().putIfAbsent(1, null)).isNull();
    assertThat(a.cache().get(1)).isNull();
  }

  @Test
  void whatCannotWorkStopsStartUp() {
    assertThatThrownBy(
            () ->
                with(
                    builder ->
                        builder.withCacheConfiguration(
                            "d",
                            builder
                                .cacheDefaults()
                                .entryTtl(Duration.ofHours(1))
                                .enableTimeToIdle())))
        .hasStackTraceContaining("time-to-idle");
    assertThatThrownBy(() -> with(builder -> {}, "spring.cache.redis.use-key-prefix=false"))
        .hasStackTraceContaining("use-key-prefix");
  }

  @Test
  void aClosedSetOfCachesStaysClosed() throws IOException {
    CacheManager caches =
        with(builder -> builder.initialCacheNames(Set.of("c")).disableCreateOnMissingCache())
            .context()
            .getBean(CacheManager.class);
    assertThat(caches.getCache("c")).isNotNull();
    assertThat(caches.getCache("other")).isNull();
  }
}
