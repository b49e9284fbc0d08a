package com.example.fleet;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Map;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.test.util.ReflectionTestUtils;

/** A running instance, as its code and its operator see it. */
public final class Instance implements AutoCloseable {
  private final ConfigurableApplicationContext context;
  private final Catalogue catalogue;
  private final MeterRegistry meters = new SimpleMeterRegistry();

  Instance(ConfigurableApplicationContext context) {
    this.context = context;
    catalogue = context.getBean(Catalogue.class);
    context.getBeanProvider(MeterBinder.class).forEach(binder -> binder.bindTo(meters));
  }

  public Catalogue catalogue() {
    return catalogue;
  }

  public Batches batches() {
    return context.getBean(Batches.class);
  }

  public CacheManager manager() {
    return context.getBean(CacheManager.class);
  }

  /** Returns a connection of the application's own, as its other uses of Redis would take. */
  public RedisConnection borrowConnection() {
    return context.getBean(RedisConnectionFactory.class).getConnection();
  }

  public Cache cache() {
    return manager().getCache(Catalogue.CACHE);
  }

  /** Empties the local level alone, as if its entries had made room for others. */
  public void dropLocalCopies() {
    ((TwoQCache<?, ?>) cache().getNativeCache()).clear();
  }

  /** Resizes the cache with the scope {@code cluster}, which the releases cannot do. */
  public void resizeEverywhere(String size) {
    TwoQEndpoint endpoint = new TwoQEndpoint(context.getBean(CacheDirectory.class), true);
    Map<String, Object> answer =
        endpoint.retune(Catalogue.CACHE, size, null, null, null, null, null, "cluster").getBody();
    assertThat(answer).containsEntry("sent", Map.of("size", size));
  }

  /** Returns the cluster's health details. Their types moved in Boot 4, hence the reflection. */
  @SuppressWarnings("unchecked")
  public Map<String, Object> health() {
    Object health =
        ReflectionTestUtils.invokeMethod(context.getBean("twoqHealthIndicator"), "health");
    Map<String, Object> details = ReflectionTestUtils.invokeMethod(health, "getDetails");
    return (Map<String, Object>) details.get("cluster");
  }

  /** Returns the counter {@code twoq.cluster.<name>}. */
  public long count(String name, String... tags) {
    return (long) meters.get("twoq.cluster." + name).tags(tags).functionCounter().count();
  }

  /** Returns what health says is wrong, or empty text. */
  public String problem() {
    return (String) health().getOrDefault("problem", "");
  }

  public boolean isConnected() {
    return "connected".equals(health().get("link"));
  }

  /** Tells whether the link works and nothing waits to be sent. */
  public boolean isIdle() {
    return isConnected() && meters.get("twoq.cluster.pending").gauge().value() == 0;
  }

  public void awaitIdle() {
    await("the link works and all is sent")
        .untilAsserted(
            () -> {
              if (!isIdle()) {
                throw new AssertionError(health());
              }
            });
  }

  @Override
  public void close() {
    context.close();
  }
}
