package dev.twoq.spring.internal.cluster.invalidation;

import static dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport.CONNECT_TIMEOUT;
import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.support.Threads;
import dev.twoq.spring.internal.tags.TagEvictor;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.context.SmartLifecycle;

/**
 * A cluster in {@code invalidate} mode, on any transport. It ties the link to the application's
 * life: it is up before any bean has a cache, and what is written after the context has stopped is
 * sent when it closes.
 */
public abstract class InvalidatingCluster
    implements ClusterSupport, InitializingBean, SmartLifecycle {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  protected final TwoQSettings settings;
  protected final InvalidationBus bus;
  protected final InvalidationHandler tagHandler;

  /** The name that the application's instances share. */
  protected final String namespace;

  protected final Duration timeout;
  protected final int bufferSize;

  private final TagInvalidations tags = new TagInvalidations();
  private final SettingsMessages changes;
  private @Nullable Sender sender;
  private @Nullable Thread sending;
  private boolean stoppedWhileConnected;

  protected InvalidatingCluster(
      TwoQSettings settings, String applicationName, ClusterStatus status) {
    this.settings = settings;
    namespace = settings.get(Setting.NAMESPACE, String.class, applicationName);
    timeout = settings.get(Setting.TIMEOUT, Duration.class, Duration.ofSeconds(1));
    bufferSize = settings.get(Setting.BUFFER_SIZE, Integer.class, 10_000);
    if (settings.clusterMode() != ClusterMode.TWO_LEVEL
        && !settings.get(Setting.LOAD_WAIT, Duration.class, Duration.ZERO).isZero()) {
      throw settings.refuse(
          Setting.LOAD_WAIT, "it needs twoq.cluster.mode=two-level, where instances share values");
    }
    bus = new InvalidationBus(status, bufferSize);
    tagHandler = bus.register(TagInvalidations.NAME, tags);
    changes = new SettingsMessages(bus.id);
    bus.register(SettingsMessages.NAME, changes);
  }

  protected abstract InvalidationTransport link();

  /**
   * Returns the error that stops start-up, if the first attempt to connect shows that none can ever
   * work.
   */
  protected abstract Optional<RuntimeException> refusalFor(Throwable failure);

  /** See {@link MessageTrailer#pendingSlots}. */
  protected long pendingSlots(CacheScope scope) {
    return 0;
  }

  /** Tells whether shutdown should keep waiting. It does not wait for what has already failed. */
  protected boolean hasWorkLeft() {
    return bus.outbox.size() > 0;
  }

  /** Runs the last delivery, after the context has stopped. */
  protected void whileClosing(Runnable delivery) {
    delivery.run();
  }

  @Override
  public CacheStore create(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> configuration,
      CallOptions options,
      TagEvictor manager) {
    LocalStore local = newLocalStore(name, configuration, manager);
    return new CacheStore(local, options, invalidating(local), null);
  }

  @Override
  public CacheWriter invalidating(LocalStore local) {
    return new InvalidatingWriter(local, bus.register(local.name, new LocalEntries(local, false)));
  }

  @Override
  public Consumer<String> exchangeChanges(String topic, Consumer<@Nullable String> listener) {
    InvalidationHandler handler =
        bus.register(
            topic,
            new InvalidationHandler.LocalCopies() {
              @Override
              public void drop(@Nullable String prefix, List<Object> names) {
                names.forEach(name -> listener.accept(name.toString()));
              }

              @Override
              public void dropAll(@Nullable String prefix) {
                listener.accept(null);
              }
            });
    CacheScope scope = new CacheScope(topic, null);
    return name -> handler.announce(scope, name);
  }

  @Override
  public boolean sendSettings(Map<String, String> change) {
    return changes.send(change, link());
  }

  @Override
  public void receiveSettings(Consumer<Map<String, String>> listener) {
    changes.listener = listener;
  }

  protected final LocalStore newLocalStore(
      String name, Consumer<TwoQCacheBuilder<Object, Object>> configuration, TagEvictor manager) {
    if (name.equals(TagInvalidations.NAME) || name.equals(SettingsMessages.NAME)) {
      throw new IllegalArgumentException(
          "The name '" + CacheNames.printable(name) + "' is reserved; give the cache any other");
    }
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    configuration.accept(builder);
    return new LocalStore(name, builder.build(), newNamespaces(name), manager);
  }

  @Override
  public void passTagsTo(TagEvictor manager) {
    tags.passTo(manager);
  }

  @Override
  public Runnable evictTags(@Nullable Collection<String> names) {
    TagInvalidations.keysFor(names)
        .forEach(tag -> tagHandler.announce(TagInvalidations.SCOPE, tag));
    return () -> {};
  }

  @Override
  public String mode() {
    return settings.clusterMode().id();
  }

  @Override
  public boolean isConnected() {
    return link().isConnected();
  }

  @Override
  public @Nullable String problem() {
    return bus.status.problem();
  }

  @Override
  public int pending() {
    return bus.outbox.size();
  }

  @Override
  public long count(Event event) {
    return bus.status.counter(event).sum();
  }

  @Override
  public void afterPropertiesSet() {
    start();
  }

  /** After a Redis connection factory, whose phase is 0, and before whatever takes requests. */
  @Override
  public int getPhase() {
    return 1;
  }

  /** Waits briefly for the first attempt to connect. */
  @Override
  public synchronized void start() {
    if (isRunning()) {
      return;
    }
    sender = new Sender(bus, link(), this::pendingSlots);
    sending = Threads.named("twoq-cluster-sender").newThread(sender);
    sending.start();
    Optional<RuntimeException> refusal =
        link()
            .start()
            .copy()
            .completeOnTimeout(Optional.empty(), CONNECT_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS)
            .join()
            .flatMap(this::refusalFor);
    if (refusal.isPresent()) {
      close();
      throw refusal.get();
    }
  }

  /** Sends what it can, and stops the threads. */
  @Override
  public synchronized void stop() {
    Thread stopping = sending;
    if (stopping == null) {
      return;
    }
    sending = null;
    stoppedWhileConnected = link().canPublish();
    boolean interrupted = Thread.interrupted();
    long start = System.nanoTime();
    while (link().canPublish()
        && hasWorkLeft()
        && System.nanoTime() - start < CONNECT_TIMEOUT.toNanos()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
    requireNonNull(sender).stop();
    stopping.interrupt();
    try {
      link().stop();
      stopping.join(CONNECT_TIMEOUT.toMillis());
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public synchronized boolean isRunning() {
    return sending != null;
  }

  /** Beans are destroyed after the context has stopped, so their writes need the link again. */
  @Override
  public synchronized void close() {
    if (isRunning()) {
      stop();
    } else if (stoppedWhileConnected && pending() > 0) {
      whileClosing(
          () -> {
            start();
            stop();
          });
    }
    if (pending() > 0) {
      log.warn(
          pending()
              + " invalidations were not sent before shutdown. Other instances, and any second level, may hold stale values.");
    }
    bus.inbox.close();
    link().close();
  }
}
