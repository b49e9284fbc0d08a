package dev.twoq.spring.internal.cluster.redis;

import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidatingCluster;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.cluster.redis.link.RedisTransport;
import dev.twoq.spring.internal.cluster.redis.store.TagKeys;
import dev.twoq.spring.internal.properties.ClusterTransport;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.tags.TagEvictor;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.Lifecycle;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** A cluster on Redis, in either mode. */
public final class RedisCluster extends InvalidatingCluster {
  private final RedisConnectionFactory redis;
  private final RedisCacheSettings springs;
  private final RedisTransport transport;

  /** Null in {@code invalidate} mode. */
  private final @Nullable RedisSecondLevel secondLevel;

  public RedisCluster(
      TwoQSettings settings,
      String applicationName,
      RedisConnectionFactory redis,
      RedisCacheSettings springs) {
    super(settings, applicationName, new ClusterStatus(RedisErrors::codeOf));
    this.redis = redis;
    this.springs = springs;
    TagKeys tagKeys = new TagKeys(namespace);
    RedisLink link =
        new RedisLink(
            redis,
            bus,
            namespace,
            timeout,
            springs.twoLevel ? List.of(tagKeys.counter()) : List.of());
    transport = new RedisTransport(link);
    secondLevel =
        springs.twoLevel
            ? new RedisSecondLevel(
                link,
                tagKeys,
                tagHandler,
                bufferSize,
                settings.get(Setting.LOAD_WAIT, Duration.class, Duration.ZERO))
            : null;
  }

  @Override
  public String transport() {
    return ClusterTransport.REDIS.id();
  }

  @Override
  protected InvalidationTransport link() {
    return transport;
  }

  @Override
  public CacheStore create(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> configuration,
      CallOptions options,
      TagEvictor manager) {
    if (secondLevel == null) {
      return super.create(name, configuration, options, manager);
    }
    SpringsFormat format = springs.formatOf(name);
    LocalStore local =
        newLocalStore(
            name,
            builder -> {
              if (format.hasTtl()) {
                // Gives the cache a clock even when the only TTL is that of Spring's Redis
                // settings.
                builder.expiry((key, value) -> null);
              }
              configuration.accept(builder);
              if (!format.isAllowNullValues()) {
                builder.allowNullValues(false);
              }
            },
            manager);
    return secondLevel.behind(local, format, options);
  }

  @Override
  public Runnable evictTags(@Nullable Collection<String> names) {
    return secondLevel == null ? super.evictTags(names) : secondLevel.evictTags(names);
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

  /** A pending delete ends in a message, so the two are not added up. */
  @Override
  public int pending() {
    return Math.max(super.pending(), secondLevel == null ? 0 : secondLevel.deletes.size());
  }

  @Override
  protected long pendingSlots(CacheScope scope) {
    return secondLevel == null ? 0 : secondLevel.deletes.announcedSlots(scope);
  }

  @Override
  protected boolean hasWorkLeft() {
    return (secondLevel != null && secondLevel.deletes.anyUntried()) || super.hasWorkLeft();
  }

  @Override
  protected Optional<RuntimeException> refusalFor(Throwable failure) {
    return NestedExceptionUtils.getMostSpecificCause(failure)
            instanceof UnsupportedOperationException
        ? Optional.of(
            settings.refuse(
                Setting.MODE,
                "this Redis connection factory cannot subscribe to a channel, as with a static list of replicas. Connect to the master, to Sentinel or to a Cluster"))
        : Optional.empty();
  }

  @Override
  public void afterPropertiesSet() {
    if (!(redis instanceof Lifecycle factory) || factory.isRunning()) {
      start();
    }
  }

  @Override
  protected void whileClosing(Runnable delivery) {
    if (redis instanceof Lifecycle factory && !factory.isRunning()) {
      factory.start();
      delivery.run();
      factory.stop();
    } else {
      delivery.run();
    }
  }
}
