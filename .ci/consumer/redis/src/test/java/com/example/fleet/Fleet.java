package com.example.fleet;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.servers.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Instances of one application over one source, and what they owe each other. */
public final class Fleet implements AutoCloseable {
  /** For a test without outages, so that a busy machine is not taken for one. */
  public static final String LONG_TIMEOUT = "twoq.cluster.timeout=30s";

  private static final AtomicInteger FLEETS = new AtomicInteger();

  private final String namespace = "shop" + FLEETS.incrementAndGet();
  private final Source source = new Source();
  private final List<Instance> instances = new ArrayList<>();
  private final Application application;

  public Fleet(Topology redis, Client client, Mode mode, String... properties) {
    application =
        new Application(client, redis.properties())
            .with(mode.property(), "twoq.cluster.namespace=" + namespace)
            .with(properties);
  }

  public Application application() {
    return application;
  }

  public Source source() {
    return source;
  }

  public String channel() {
    return "twoq:" + namespace + ":invalidations";
  }

  /** Starts an instance and waits for its link. */
  public Instance join(String... properties) {
    Instance instance = application.start(properties);
    instances.add(instance);
    await("the new instance connects").until(instance::isConnected);
    return instance;
  }

  public String read(Instance reader, String key) {
    return reader.catalogue().find(key, () -> source.load(Tenant.current(), key));
  }

  /**
   * Reads all the keys in one call, expects their present values, and returns how many were loaded.
   */
  public long readAll(Instance reader, List<String> keys) {
    long loads = source.loads();
    assertThat(reader.batches().findAll(keys, key -> source.load(Tenant.current(), key)).values())
        .containsExactlyElementsOf(keys.stream().map(source::peek).toList());
    return source.loads() - loads;
  }

  /** Reads until the instance serves the key's present value from its cache. */
  public void cache(Instance reader, String key) {
    await(key + " is cached")
        .untilAsserted(
            () -> {
              read(reader, key);
              assertServedFromCache(reader, key);
            });
  }

  public void assertServedFromCache(Instance reader, String key) {
    long loads = source.loads();
    assertThat(read(reader, key)).isEqualTo(source.peek(key));
    assertThat(source.loads()).as("loads after reading %s", key).isEqualTo(loads);
  }

  public void awaitFresh(Instance reader, String key) {
    await("the old value of " + key + " goes")
        .untilAsserted(() -> assertThat(read(reader, key)).isEqualTo(source.peek(key)));
  }

  /** The key must be one that the reader has not cached. */
  public void assertShared(Instance loader, Instance reader, String key) {
    assertThat(read(loader, key)).isEqualTo(source.peek(key));
    assertServedFromCache(reader, key);
  }

  public void assertEvictionArrives(Instance writer, Instance reader, String key) {
    cache(reader, key);
    source.change(key);
    writer.catalogue().evict(key);
    awaitFresh(reader, key);
  }

  public void assertClearArrives(Instance writer, Instance reader, String key) {
    cache(reader, key);
    source.change(key);
    writer.catalogue().clear();
    awaitFresh(reader, key);
  }

  @Override
  public void close() {
    instances.forEach(Instance::close);
  }
}
