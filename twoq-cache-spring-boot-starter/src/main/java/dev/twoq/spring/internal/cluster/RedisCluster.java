package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.cache.CacheNames;
import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.ClusterSupport;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.settings.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;
import org.springframework.data.redis.cache.RedisCache;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** Builds the clustered caches and passes the other instances' messages to them. */
public final class RedisCluster implements ClusterSupport, SmartLifecycle, AutoCloseable {
  private final TwoQSettings settings;
  private final @Nullable RedisCacheManager formats;
  private final RedisLink link;
  private final KeyCodec keys = new KeyCodec();
  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private volatile boolean running;

  /** Takes Spring's manager, for its formats, if there is a second level. */
  public RedisCluster(
      TwoQSettings settings,
      String applicationName,
      RedisConnectionFactory redis,
      @Nullable RedisCacheManager formats) {
    this.settings = settings;
    this.formats = formats;
    link =
        new RedisLink(
            redis,
            "twoq:"
                + settings.get(Setting.NAMESPACE, String.class, applicationName)
                + ":invalidations",
            settings.get(Setting.TIMEOUT, Duration.class, Duration.ofSeconds(1)),
            settings.get(Setting.BUFFER_SIZE, Integer.class, 10_000),
            this::receive,
            () -> members.values().forEach(Member::dropAll));
  }

  @Override
  public LocalCache create(
      String name, Consumer<TwoQCacheBuilder<Object, Object>> configuration, CallOptions options) {
    SharedFormat format = formats == null ? null : format(formats, name);
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    if (format != null && format.hasTtl()) {
      // Gives the cache a clock even when the only TTL is that of Spring's Redis settings.
      builder.expiry((key, value) -> null);
    }
    configuration.accept(builder);
    Member member = new Member(name, builder.build(), keys, link, format != null);
    members.put(name, member);
    return format == null
        ? new InvalidatingCache(member, options)
        : new TwoLevelCache(member, format, options);
  }

  private SharedFormat format(RedisCacheManager manager, String name) {
    String cache = "cache '" + CacheNames.printable(name) + "'";
    if (!(manager.getCache(name) instanceof RedisCache spring)) {
      throw settings.refuse(Setting.MODE, "Spring's Redis cache settings do not allow a " + cache);
    }
    if (!spring.getCacheConfiguration().usePrefix()) {
      throw settings.refuse(
          Setting.MODE,
          "the keys of "
              + cache
              + " have no prefix, so clearing it would empty the database. Leave spring.cache.redis.use-key-prefix on");
    }
    return new SharedFormat(spring);
  }

  private void receive(byte[] body) {
    Message message = Message.decode(body);
    if (message == null) {
      link.counter(Event.MALFORMED).increment();
    } else if (message.sender() != link.id) {
      Member member = members.get(message.cache());
      if (member != null) {
        member.apply(message);
      }
      link.counter(Event.RECEIVED).increment();
    }
  }

  @Override
  public String mode() {
    return settings.clusterMode().id();
  }

  @Override
  public boolean isConnected() {
    return link.isUp();
  }

  @Override
  public int pending() {
    return link.outbox.size();
  }

  @Override
  public long count(Event event) {
    return link.counter(event).sum();
  }

  /** After the connection factory, whose phase is 0, and before whatever takes requests. */
  @Override
  public int getPhase() {
    return 1;
  }

  @Override
  public void start() {
    running = true;
    try {
      link.start();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void stop() {
    running = false;
    try {
      link.stop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  @Override
  public void close() {
    link.close();
  }
}
