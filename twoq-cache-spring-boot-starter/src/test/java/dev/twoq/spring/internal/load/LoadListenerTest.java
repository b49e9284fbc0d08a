package dev.twoq.spring.internal.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.safety.InEveryStyle;
import dev.twoq.spring.safety.Methods;
import dev.twoq.spring.safety.Style;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;

class LoadListenerTest {
  @InEveryStyle
  void itHearsOfEveryLoadWithItsPurposeAndOutcome(Style style) {
    AtomicLong nanos = new AtomicLong();
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    Contexts.with("twoq.defaults.refresh-after=1m")
        .withBean(CacheManagerCustomizer.class, () -> clock)
        .withBean("plain", Methods.Plain.class)
        .withBean("sync", Methods.Sync.class)
        .run(
            context -> {
              List<String> heard = new ArrayList<>();
              CacheAccess.behind(Contexts.cache(context, "c")).store.listener =
                  purpose ->
                      failure -> heard.add(purpose + (failure == null ? " succeeded" : " failed"));
              style.call(context.getBean("plain", Methods.class), 1, () -> "v");
              nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
              style.call(
                  context.getBean("sync", Methods.class),
                  1,
                  () -> {
                    throw new IOException();
                  });
              assertThat(heard).containsExactly("MISS succeeded", "REFRESH failed");
            });
  }
}
