package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.safety.Caller;
import dev.twoq.spring.safety.Methods;
import dev.twoq.spring.safety.Style;
import dev.twoq.spring.safety.Wrappers;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** The guarantees of a plain {@code @Cacheable} across instances, on a real Redis. */
@Timeout(180)
class AnnotatedClusterTest {
  private final Cluster cluster = new Cluster();
  private final AtomicLong nanos = new AtomicLong();

  AnnotatedClusterTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private Instance instance(
      String mode, Consumer<AnnotationConfigApplicationContext> beans, String... properties)
      throws IOException {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    return cluster.instance(
        mode,
        beans
            .andThen(Methods::registerIn)
            .andThen(context -> context.registerBean(CacheManagerCustomizer.class, () -> clock)),
        properties);
  }

  private Instance instance(String mode, String... properties) throws IOException {
    return instance(mode, context -> {}, properties);
  }

  private static Methods plain(Instance instance) {
    return Methods.of(instance.context(), Methods.Plain.class);
  }

  private boolean isShared(Object key) {
    return cluster.redis(
        redis -> redis.keyCommands().exists(("c::" + key).getBytes(StandardCharsets.UTF_8)));
  }

  @ClusterTest.InBothModes
  void anotherInstancesChangeKeepsTheResultOutOfBothLevels(String mode) throws Exception {
    List<Instance> readers = List.of(instance(mode), instance(mode, "twoq.defaults.sync=true"));
    Cache writer = instance(mode).cache();
    cluster.settle();
    List<Consumer<String>> changes =
        List.of(writer::evict, key -> writer.put(key, "written"), key -> writer.clear());
    for (Consumer<String> change : changes) {
      List<Caller> callers = new ArrayList<>();
      List<String> keys = new ArrayList<>();
      for (Instance reader : readers) {
        for (Style style : Style.values()) {
          keys.add("key " + UUID.randomUUID());
          callers.add(Caller.running(style, plain(reader), keys.get(keys.size() - 1)));
        }
      }
      keys.forEach(change);
      cluster.settle();
      for (Caller caller : callers) {
        assertThat(caller.finish("old")).isEqualTo("old");
      }
      for (Instance reader : readers) {
        assertThat(keys)
            .allSatisfy(
                key -> assertThat(reader.cache().get(key, Object.class)).isIn(null, "written"));
      }
    }
  }

  @ClusterTest.InBothModes
  void ofConcurrentFillsOneIsStoredWhateverHappensToOtherKeys(String mode) throws Exception {
    Instance a = instance(mode);
    Instance b = instance(mode);
    cluster.settle();
    for (Style style : Style.values()) {
      Caller here = Caller.running(style, plain(a), style.name());
      Caller there = Caller.running(style, plain(b), style.name());
      b.cache().evict("other");
      cluster.settle();
      here.finish("v");
      there.finish("v");
      Cluster.until(
          () -> a.cache().get(style.name()) != null && b.cache().get(style.name()) != null);
      assertThat(a.cache().get(style.name(), Object.class)).isEqualTo(style.stored("v"));
    }
  }

  @Test
  void aBackgroundRefreshReachesTheSecondLevel() throws Exception {
    Instance a =
        instance(
            "two-level",
            context -> context.registerBean("refresher", Executor.class, () -> Runnable::run),
            "twoq.defaults.ttl=1h",
            "twoq.defaults.refresh-after=1m",
            "twoq.defaults.refresh-executor=refresher");
    Instance b = instance("two-level");
    cluster.settle();
    for (Style style : Style.values()) {
      a.cache().put(style.name(), style.stored("old"));
      cluster.settle();
      nanos.addAndGet(Duration.ofMinutes(1).toNanos());
      assertThat(style.call(plain(a), style.name(), () -> "new")).isEqualTo("old");
      Cluster.until(
          () -> {
            b.local().clear();
            return style.stored("new").equals(b.cache().get(style.name(), Object.class));
          });
    }
  }

  @Test
  void aRefreshThatFindsNothingTakesTheSharedValueWithIt() throws Exception {
    Instance a =
        instance(
            "two-level",
            "twoq.defaults.ttl=1h",
            "twoq.defaults.refresh-after=1m",
            "twoq.defaults.allow-null-values=false");
    cluster.settle();
    for (Class<? extends Methods> type : List.of(Methods.Plain.class, Methods.Sync.class)) {
      for (Style style : List.of(Style.BLOCKING, Style.FUTURE)) {
        a.cache().put("k", "old");
        nanos.addAndGet(Duration.ofMinutes(1).toNanos());
        assertThat(style.call(Methods.of(a.context(), type), "k", () -> null)).isNull();
        cluster.settle();
        assertThat(isShared("k")).as("%s, %s", type, style).isFalse();
      }
    }
  }

  @Test
  void aResultThatCannotBeSerializedEndsItsTurn() throws Exception {
    Instance a = instance("two-level", "twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    cluster.settle();
    assertThatThrownBy(() -> plain(a).blocking(1, Object::new)).hasMessageContaining("serialize");
    // A turn that was still open would now be given up, and counted.
    nanos.addAndGet(Duration.ofMinutes(1).toNanos());
    assertThat(plain(a).blocking(1, () -> "v")).isEqualTo("v");
    assertThat(a.local().stats().loadTimeouts()).isZero();
  }

  private static void useAnInterceptorOfItsOwn(AnnotationConfigApplicationContext context) {
    context.addBeanFactoryPostProcessor(
        beans -> {
          context.removeBeanDefinition("cacheInterceptor");
          context.registerBean(
              "cacheInterceptor",
              CacheInterceptor.class,
              () -> {
                CacheInterceptor own = new CacheInterceptor() {};
                own.setCacheOperationSource(new AnnotationCacheOperationSource());
                return own;
              });
        });
  }

  @ClusterTest.InBothModes
  void fillsAreNotBroadcastWhateverWrapsOrServesThem(String mode) throws Exception {
    List<Instance> instances =
        List.of(
            instance(
                mode,
                context ->
                    Wrappers.wrapManager(
                        context, manager -> Wrappers.sealing(manager, () -> "tenant"))),
            instance(
                mode,
                context -> Wrappers.wrapManager(context, TransactionAwareCacheManagerProxy::new)),
            instance(mode, AnnotatedClusterTest::useAnInterceptorOfItsOwn),
            instance(mode, "twoq.interceptor.enabled=false"));
    for (Instance instance : instances) {
      for (Style style : Style.values()) {
        String key = "key " + UUID.randomUUID();
        style.call(Methods.of(instance.context(), Methods.Several.class), key, () -> "v");
        assertThat(style.call(plain(instance), key, () -> "unused")).isEqualTo("v");
      }
    }
    Cluster.until(() -> instances.stream().allMatch(instance -> instance.link().pending() == 0));
    assertThat(cluster.<Properties>redis(redis -> redis.serverCommands().info("commandstats")))
        .doesNotContainKey("cmdstat_publish");
  }
}
