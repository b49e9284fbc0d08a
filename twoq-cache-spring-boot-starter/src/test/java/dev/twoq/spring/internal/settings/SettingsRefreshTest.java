package dev.twoq.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cloud.autoconfigure.ConfigurationPropertiesRebinderAutoConfiguration;
import org.springframework.cloud.autoconfigure.RefreshAutoConfiguration;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;

/** Spring Cloud's refresh, of a file that changes. */
@ExtendWith(OutputCaptureExtension.class)
class SettingsRefreshTest {
  private static final AtomicReference<Runnable> insideNextListener =
      new AtomicReference<>(() -> {});

  @TempDir private Path folder;
  private ConfigurableApplicationContext app;

  @EnableCaching
  @ImportAutoConfiguration({
    TwoQCacheAutoConfiguration.class,
    RefreshAutoConfiguration.class,
    ConfigurationPropertiesRebinderAutoConfiguration.class
  })
  static class Application {
    @Bean
    CacheManagerCustomizer<TwoQCacheManager> code() {
      return manager -> manager.configure("coded", cache -> cache.size(3));
    }

    @Bean
    Weigher<Object, Object> weigher() {
      return (key, value) -> 1;
    }

    @Bean
    @Scope("prototype")
    RemovalListener<Object, Object> listener() {
      // Spring refuses to make a prototype inside its own making on one thread.
      CompletableFuture.runAsync(
              insideNextListener.getAndSet(() -> {}), task -> new Thread(task).start())
          .join();
      return (key, value, cause) -> {};
    }
  }

  private void write(String settings) throws IOException {
    Files.writeString(
        folder.resolve("application.properties"),
        settings
            .replaceAll("(^| )(?=\\w\\.)", "$1caches.")
            .replaceAll("(^| )(?!spring)", "\ntwoq.")
            .replace(' ', '\n'));
  }

  private void start(String settings) throws IOException {
    write(settings);
    app =
        new SpringApplicationBuilder(Application.class)
            .web(WebApplicationType.NONE)
            .run("--spring.config.location=" + folder.toUri());
  }

  private void refresh(String settings) throws IOException {
    write(settings);
    app.getBean(ContextRefresher.class).refresh();
  }

  private CacheRegistry registry() {
    return ManagerAccess.registryOf(app.getBean(TwoQCacheManager.class));
  }

  private Map<String, Object> settings(String cache) {
    return registry().getOrCreate(cache).settings().values();
  }

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void appliesBoundsRatiosPoliciesAndSwitches(CapturedOutput output) throws IOException {
    start(
        "defaults.size=100 a.recent-ratio=0.5 b.enabled=false c.max-weight=50 d.policy=w-tinylfu");
    IntStream.range(0, 100).forEach(key -> Contexts.cache(app, "runtime").put(key, key));
    refresh(
        "defaults.size=10 a.enabled=false b.policy=lru-k b.k=3 c.max-weight=1KB d.policy=w-tinylfu d.window-ratio=0.5");

    assertThat(Contexts.core(app, "runtime").size()).isEqualTo(10);
    assertThat(Contexts.core(app, "later").capacity()).isEqualTo(10);
    assertThat(Contexts.core(app, "a").snapshot().recentRatio()).hasValue(0.25);
    assertThat(Contexts.core(app, "c").capacity()).isEqualTo(1024);
    assertThat(Contexts.core(app, "d").snapshot().queues())
        .containsEntry("window", new QueueOccupancy(0, 5));
    assertThat(settings("b")).containsEntry("policy", EvictionPolicy.LRU_K).containsEntry("k", 3);
    Contexts.cache(app, "a").put(1, 1);
    Contexts.cache(app, "b").put(1, 1);
    assertThat(Contexts.cache(app, "a").get(1)).isNull();
    assertThat(Contexts.cache(app, "b").get(1)).isNotNull();
    assertThat(app.getBean(TwoQProperties.class).defaults().size()).isEqualTo(10);
    assertThat(output)
        .contains("Refreshed cache 'a': enabled=false, size=10, recent-ratio=none")
        .contains("twoq.defaults.size (a customizer overrides it for cache 'coded')")
        .doesNotContain("need a restart");
  }

  @Test
  void namesWhatNeedsARestartAndAppliesTheRest(CapturedOutput output) throws IOException {
    start("defaults.ttl=1h a.size=5 b.size=5 c.policy=mq c.queues=2");
    String changed =
        "defaults.ttl=1m a.size=6 a.sync=true b.max-weight=9 c.policy=mq c.queues=3 max-runtime-caches=5 spring.cache.cache-names=a,b,c";
    refresh(changed);
    refresh(changed + " spring.application.name=unrelated");

    assertThat(settings("a")).containsEntry("size", 6L).containsEntry("sync", false);
    assertThat(Contexts.ttl(app, "a")).hasMinutes(1);
    assertThat(settings("b")).containsEntry("size", 5L);
    assertThat(settings("c")).containsEntry("queues", 2);
    assertThat(output.getAll())
        .containsOnlyOnce("need a restart")
        .contains(
            "need a restart: spring.cache.cache-names; twoq.caches.a.sync; twoq.caches.b.max-weight; twoq.caches.b.size;"
                + " twoq.caches.c.queues; twoq.max-runtime-caches");
    refresh("defaults.ttl=1h a.size=6 b.size=7 c.policy=mq c.queues=2");
    assertThat(settings("b")).containsEntry("size", 7L);
    assertThat(output.getAll()).containsOnlyOnce("need a restart");
  }

  @Test
  void appliesATtlAndTheBudget(CapturedOutput output) throws IOException {
    start("max-memory=2MB a.sync=true");
    Contexts.cache(app, "a").put(1, 1);
    refresh("max-memory=1MB a.sync=true a.ttl=1h");
    assertThat(registry().budget().bytes()).isEqualTo(1 << 20);
    assertThat(Engine.of(Contexts.core(app, "a")).stateOf(1).nanosLeft()).isPositive();
    refresh("max-memory=2MB a.sync=true");
    assertThat(registry().budget().bytes()).isEqualTo(2 << 20);
    assertThat(settings("a")).doesNotContainKey("ttl");
    assertThat(output).contains("'a': ttl=1h", "'a': ttl=none").doesNotContain("need a restart");
    refresh("a.sync=true");
    assertThat(output).contains("need a restart: twoq.max-memory");
  }

  @Test
  void aWrongSettingAnywhereChangesNothing(CapturedOutput output) throws IOException {
    start("defaults.size=9 a.size=5 z.size=5");
    Map<String, String> faults =
        Map.of(
            "z.size=0", "twoq.caches.z.size is '0', but it must be at least 1",
            "z.szie=1", "twoq.caches.z.szie is '1', but there is no such setting",
            "z.policy=lru z.ghost-ratio=1", "twoq.caches.z.ghost-ratio is '1'",
            "n.stale-if-error=1m", "twoq.caches.n.stale-if-error is '1m'",
            "z.expiry=missing", "twoq.caches.z.expiry is 'missing'",
            "cluster.timeout=0s", "twoq.cluster.timeout is '0s'");
    for (Map.Entry<String, String> fault : faults.entrySet()) {
      refresh("defaults.size=1 a.size=6 a.enabled=false " + fault.getKey());
      assertThat(output)
          .contains(
              "No cache follows this refresh, because a setting is wrong: " + fault.getValue());
      assertThat(settings("a")).containsEntry("size", 5L).containsEntry("enabled", true);
      assertThat(settings("after " + fault.getKey())).containsEntry("size", 9L);
    }
    refresh("a.size=6");
    assertThat(settings("a")).containsEntry("size", 6L);
  }

  @Test
  void anOperatorsChangeLastsUntilThatSettingChanges() throws IOException {
    start("a.size=5");
    new CacheAdmin(registry()).switchTo("a", false);
    new CacheAdmin(registry())
        .retune("a", Tuning.keep().withSize(50).withPolicy(EvictionPolicy.LRU));
    refresh("a.size=6");
    assertThat(settings("a"))
        .containsEntry("size", 6L)
        .containsEntry("enabled", false)
        .containsEntry("policy", EvictionPolicy.LRU);
  }

  @Test
  void aCacheThatIsOffAndCannotBeBuiltStaysOffUntilRestart(CapturedOutput output)
      throws IOException {
    String idle = " a.stale-if-error=1m";
    start("a.enabled=false b.size=5" + idle);
    assertThat(output)
        .contains("Cache 'a' is off and cannot be switched on: twoq.caches.a.stale-if-error");
    refresh("a.enabled=false b.size=6" + idle);
    refresh("a.enabled=true b.size=7" + idle);
    assertThat(settings("b")).containsEntry("size", 6L);
    refresh("a.enabled=true a.ttl=1m" + idle);
    assertThat(settings("a")).containsEntry("enabled", false);
    assertThat(output)
        .contains("need a restart: twoq.caches.a.enabled;")
        .doesNotContain("customizer");
  }

  @Test
  void aNewlyNamedCacheDoesNotCountAsMadeAtRunTime() throws IOException {
    start("max-runtime-caches=0");
    refresh("max-runtime-caches=0 a.size=5");
    assertThat(settings("a")).containsEntry("size", 5L);
  }

  @Test
  void aCacheThatIsMadeDuringARefreshGetsTheNewSettings() throws IOException {
    String listener = "defaults.removal-listener=listener ";
    start(listener + "defaults.size=5");
    write(listener + "defaults.size=6");
    insideNextListener.set(() -> app.getBean(ContextRefresher.class).refresh());
    assertThat(settings("overtaken")).containsEntry("size", 6L);

    insideNextListener.set(() -> Contexts.cache(app, "overtaking"));
    refresh(listener + "defaults.size=7");
    assertThat(settings("overtaking")).containsEntry("size", 7L);
  }
}
