package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.settings.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.tags.TagEvictor;
import java.time.Duration;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * Builds the clustered caches, and ties their link to the application's life: it is up before any
 * bean has a cache, and what is written after the context has stopped is sent when it closes.
 */
public final class RedisCluster
    implements ClusterSupport, InitializingBean, SmartLifecycle, AutoCloseable {
  private final TwoQSettings settings;
  private final RedisConnectionFactory redis;
  private final SpringsSettings springs;
  private final Duration loadWait;
  private final RedisLink link;
  private final TagExchange tags;
  private final KeyCodec keys = new KeyCodec();
  private boolean stoppedWhileConnected;

  public RedisCluster(
      TwoQSettings settings,
      String applicationName,
      RedisConnectionFactory redis,
      SpringsSettings springs) {
    this.settings = settings;
    this.redis = redis;
    this.springs = springs;
    loadWait = settings.get(Setting.LOAD_WAIT, Duration.class, Duration.ZERO);
    if (!springs.twoLevel && !loadWait.isZero()) {
      throw settings.refuse(
          Setting.LOAD_WAIT, "it needs twoq.cluster.mode=two-level, where instances share values");
    }

    link =
        new RedisLink(
            redis,
            settings.get(Setting.NAMESPACE, String.class, applicationName),
            settings.get(Setting.TIMEOUT, Duration.class, Duration.ofSeconds(1)),
            settings.get(Setting.BUFFER_SIZE, Integer.class, 10_000),
            springs.twoLevel);
    tags = new TagExchange(link, springs.twoLevel);
  }

  @Override
  public CacheStore create(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> configuration,
      CallOptions options,
      TagEvictor manager) {
    if (name.equals(TagExchange.NAME)) {
      throw new IllegalArgumentException(
          "The name '" + CacheNames.printable(name) + "' is reserved; give the cache any other");
    }
    SharedFormat format = springs.twoLevel ? springs.formatOf(name) : null;
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    if (format != null && format.hasTtl()) {
      // Gives the cache a clock even when the only TTL is that of Spring's Redis settings.
      builder.expiry((key, value) -> null);
    }
    configuration.accept(builder);
    if (format != null && !format.isAllowNullValues()) {
      builder.allowNullValues(false);
    }
    LabelUse labels = new LabelUse();
    LocalStore local = new LocalStore(name, builder.build(), newNamespaces(name), manager);
    LocalEntries entries = new LocalEntries(local, format != null);
    Member member =
        new Member(
            name,
            entries,
            keys,
            link,
            format == null
                ? null
                : (scope, owed) ->
                    new Erasure(name, link.masters, labels.isInUse())
                        .erase(format.stem(scope), owed));
    link.members.put(name, member);
    if (format == null) {
      return new CacheStore(local, options, new InvalidatingWriter(member), null);
    }
    SharedCache shared = new SharedCache(member, format, tags, labels);
    return new CacheStore(
        local, options, new TwoLevelWriter(shared), new SharedFills(shared, loadWait));
  }

  @Override
  public void passTagsTo(TagEvictor manager) {
    tags.passTo(manager);
  }

  @Override
  public Runnable evictTags(@Nullable Collection<String> names) {
    return tags.evict(names);
  }

  @Override
  public @Nullable KeyNamespaces newNamespaces(String name) {
    return springs.newNamespaces(name);
  }

  @Override
  public boolean allows(String name) {
    return springs.allows(name);
  }

  @Override
  public boolean isTransactionAware() {
    return springs.isTransactionAware();
  }

  @Override
  public String mode() {
    return settings.clusterMode().id();
  }

  @Override
  public boolean isConnected() {
    return link.masters.isConnected();
  }

  @Override
  public @Nullable String problem() {
    return link.status.problem();
  }

  @Override
  public int pending() {
    return link.pending();
  }

  @Override
  public long count(Event event) {
    return link.status.counter(event).sum();
  }

  @Override
  public void afterPropertiesSet() {
    if (!(redis instanceof Lifecycle factory) || factory.isRunning()) {
      start();
    }
  }

  /** After the connection factory, whose phase is 0, and before whatever takes requests. */
  @Override
  public int getPhase() {
    return 1;
  }

  @Override
  public synchronized void start() {
    if (!link.isRunning()
        && link.start().map(NestedExceptionUtils::getMostSpecificCause).orElse(null)
            instanceof UnsupportedOperationException) {
      link.stop();
      link.close();
      throw settings.refuse(
          Setting.MODE,
          "this Redis connection factory cannot subscribe to a channel, as with a static list of replicas. Connect to the master, to Sentinel or to a Cluster");
    }
  }

  @Override
  public synchronized void stop() {
    stoppedWhileConnected = link.masters.anyAnswers();
    link.stop();
  }

  @Override
  public synchronized boolean isRunning() {
    return link.isRunning();
  }

  /**
   * Beans are destroyed after the connection factory has stopped, so their writes need it again.
   */
  @Override
  public synchronized void close() {
    if (link.isRunning()) {
      link.stop();
    } else if (stoppedWhileConnected && link.pending() > 0) {
      Optional<Lifecycle> stopped =
          Optional.of(redis)
              .filter(Lifecycle.class::isInstance)
              .map(Lifecycle.class::cast)
              .filter(factory -> !factory.isRunning());
      stopped.ifPresent(Lifecycle::start);
      link.start();
      link.stop();
      stopped.ifPresent(Lifecycle::stop);
    }
    link.close();
  }
}
