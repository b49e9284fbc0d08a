package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.TwoQCacheManager;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.cache.Cache;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.support.CompositeCacheManager;

/** Managers that are built by hand, wrapped, or mixed with another provider's. */
@Timeout(20)
class OtherManagersTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void aManagerBuiltByHandIsFenced() throws Exception {
    app.context.registerBean(TwoQCacheManager.class);
    Caller caller = Caller.running(Style.BLOCKING, app.start(), 1);
    app.cache("c").evict(1);
    caller.finish("old");
    assertThat(app.cache("c").get(1)).isNull();
  }

  @InEveryStyle
  void wrappersThatChangeKeysAndValuesKeepEveryGuarantee(Style style) throws Exception {
    Wrappers.wrapManager(app.context, manager -> Wrappers.sealing(manager, () -> "tenant"));
    assertEveryGuarantee(style);
    assertThat(app.core("c").keys()).isSubsetOf("tenant:1");
  }

  @InEveryStyle
  void aWrapperMayKeepItsOwnDataInAnotherOfOurCaches(Style style) throws Exception {
    Wrappers.wrapManager(
        app.context,
        manager ->
            Wrappers.sealing(
                manager,
                () -> {
                  Cache versions = manager.getCache("versions");
                  Cache.ValueWrapper known = versions.get("c");
                  if (known == null) {
                    versions.put("c", "v1");
                  }
                  return known == null ? "v1" : known.get();
                }));
    assertEveryGuarantee(style);
    assertThat(app.core("versions").peek("c")).isEqualTo("v1");
  }

  private void assertEveryGuarantee(Style style) throws Exception {
    Methods plain =
        app.start(
            "twoq.defaults.sync=true", "twoq.defaults.ttl=1m", "twoq.defaults.stale-if-error=1h");
    Caller fenced = Caller.running(style, plain, 1);
    app.cache("c").evict(1);
    assertThat(fenced.finish("outdated")).isEqualTo("outdated");
    Caller first = Caller.running(style, plain, 1);
    Caller second = Caller.waiting(style, plain, 1);
    assertThat(List.of(first.finish("v"), second.result())).containsOnly("v");
    app.passMinutes(2);
    assertThat(style.call(plain, 1, Application.FAILING)).isEqualTo("v");
  }

  @InEveryStyle
  void anotherProvidersCacheBesideOursIsFilledAndRefreshed(Style style) throws Exception {
    CaffeineCacheManager caffeine = new CaffeineCacheManager();
    caffeine.setAsyncCacheMode(true);
    caffeine.setCacheNames(List.of("far"));
    Wrappers.wrapManager(app.context, manager -> new CompositeCacheManager(caffeine, manager));
    app.start("twoq.defaults.sync=true", "twoq.defaults.ttl=1h", "twoq.defaults.refresh-after=1m");
    Methods several = app.methods(Methods.Several.class);
    style.call(several, 1, () -> "old");
    app.passMinutes(1);
    assertThat(style.call(several, 1, () -> "new")).isEqualTo("new");
    assertThat(app.cache("far").get(1).get()).isEqualTo(style.stored("new"));
    Caller fenced = Caller.running(style, app.methods(Methods.Reversed.class), 2);
    app.cache("c").evict(2);
    fenced.finish("v");
    assertThat(app.core("c").keys()).containsExactly(1);
    assertThat(app.cache("far").get(2).get()).isEqualTo(style.stored("v"));
  }
}
