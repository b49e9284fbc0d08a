package dev.twoq.jcache;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.jcache.internal.CacheSource;
import dev.twoq.jcache.internal.JCacheManager;
import dev.twoq.jcache.internal.Sizing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A provider of the test's own, with a manual clock, the core cache in reach, and the log. */
abstract class ProviderFixture {
  private static final Logger LOG = Logger.getLogger("dev.twoq.jcache");

  final TwoQCachingProvider provider = new TwoQCachingProvider();
  final CacheManager manager = provider.getCacheManager();
  final ExecutorService threads = Executors.newFixedThreadPool(4);
  final AtomicLong clock = new AtomicLong(-5);
  final AtomicLong clockReads = new AtomicLong();
  final List<String> released = new ArrayList<>();
  final List<String> log = new CopyOnWriteArrayList<>();
  final TwoQConfiguration<Integer, String> config = new TwoQConfiguration<>();

  /** Stands for an application's properties. */
  Consumer<TwoQCacheBuilder<Object, Object>> properties = builder -> {};

  /** The core of the cache that was created last. */
  TwoQCache<Object, Object> core;

  private final Handler logHandler =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          log.add(new SimpleFormatter().format(record));
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  @BeforeEach
  void attach() {
    LOG.addHandler(logHandler);
    manager.unwrap(JCacheManager.class).setSource(new Source());
  }

  @AfterEach
  void detach() {
    threads.shutdownNow();
    provider.close();
    LOG.removeHandler(logHandler);
  }

  Cache<Integer, String> create() {
    return manager.createCache("test", config);
  }

  void pass(long seconds) {
    clock.addAndGet(SECONDS.toNanos(seconds));
  }

  static void await(CountDownLatch latch) {
    try {
      assertThat(latch.await(30, SECONDS)).as("the latch opened").isTrue();
    } catch (InterruptedException interrupted) {
      throw new AssertionError(interrupted);
    }
  }

  static String next(BlockingQueue<String> events) throws InterruptedException {
    return events.poll(30, SECONDS);
  }

  void readThrough(Function<Integer, String> source) {
    CacheLoader<Integer, String> loader =
        new CacheLoader<>() {
          @Override
          public String load(Integer key) {
            return source.apply(key);
          }

          @Override
          public Map<Integer, String> loadAll(Iterable<? extends Integer> keys) {
            Map<Integer, String> values = new HashMap<>();
            keys.forEach(key -> values.put(key, load(key)));
            return values;
          }
        };
    config.setReadThrough(true).setCacheLoaderFactory(() -> loader);
  }

  /** The sink gets null for a delete. */
  void writeThrough(BiConsumer<Integer, String> sink) {
    CacheWriter<Integer, String> writer =
        new CacheWriter<>() {
          @Override
          public void write(Cache.Entry<? extends Integer, ? extends String> entry) {
            sink.accept(entry.getKey(), entry.getValue());
          }

          @Override
          public void writeAll(Collection<Cache.Entry<? extends Integer, ? extends String>> all) {
            for (var entry : List.copyOf(all)) {
              write(entry);
              all.remove(entry);
            }
          }

          @Override
          public void delete(Object key) {
            sink.accept((Integer) key, null);
          }

          @Override
          public void deleteAll(Collection<?> keys) {
            for (Object key : List.copyOf(keys)) {
              delete(key);
              keys.remove(key);
            }
          }
        };
    config.setWriteThrough(true).setCacheWriterFactory(() -> writer);
  }

  /** The sink gets lines such as {@code CREATED 1=a}. */
  void listen(boolean synchronous, Consumer<String> sink) {
    config.addCacheEntryListenerConfiguration(
        new MutableCacheEntryListenerConfiguration<>(
            () -> new Listener(sink), null, true, synchronous));
  }

  private record Listener(Consumer<String> sink)
      implements CacheEntryCreatedListener<Integer, String>,
          CacheEntryUpdatedListener<Integer, String>,
          CacheEntryRemovedListener<Integer, String>,
          CacheEntryExpiredListener<Integer, String> {
    @Override
    public void onCreated(Iterable<CacheEntryEvent<? extends Integer, ? extends String>> events) {
      events.forEach(e -> sink.accept(e.getEventType() + " " + e.getKey() + "=" + e.getValue()));
    }

    @Override
    public void onUpdated(Iterable<CacheEntryEvent<? extends Integer, ? extends String>> events) {
      onCreated(events);
    }

    @Override
    public void onRemoved(Iterable<CacheEntryEvent<? extends Integer, ? extends String>> events) {
      onCreated(events);
    }

    @Override
    public void onExpired(Iterable<CacheEntryEvent<? extends Integer, ? extends String>> events) {
      onCreated(events);
    }
  }

  private final class Source implements CacheSource {
    @Override
    public TwoQCache<Object, Object> create(
        String name, Sizing sizing, Consumer<TwoQCacheBuilder<Object, Object>> required) {
      TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder().ticker(this::nanoTime);
      sizing.applyTo(builder);
      properties.andThen(required).accept(builder);
      core = builder.build();
      return core;
    }

    @Override
    public void release(String name) {
      released.add(name);
    }

    @Override
    public long nanoTime() {
      clockReads.incrementAndGet();
      return clock.get();
    }
  }
}
