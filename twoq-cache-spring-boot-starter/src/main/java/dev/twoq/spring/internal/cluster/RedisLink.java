package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.ClusterSupport;
import dev.twoq.spring.internal.cache.Threads;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.RedisConnectionFailureException;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * The link to Redis, and the one thread that keeps it up and sends the {@link Outbox}.
 *
 * <p>The first timeout takes the link down, and from then on no caller waits for Redis. To come up
 * again it subscribes, and then clears the local caches, since a message may have been missed. A
 * cache's second level stays out of use until the deletions owed to it have been made.
 */
final class RedisLink {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration RETRY = Duration.ofMillis(250);

  /** For connecting, which the first time loads the client's classes too; and for stopping. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** For a clear of the second level, which scans the whole database. */
  private static final Duration CLEAR_TIMEOUT = Duration.ofMinutes(5);

  private static final int MAX_UNREAD_MESSAGES = 10_000;

  final long id = new SecureRandom().nextLong();
  final Outbox outbox;

  /** For work that may block or run the application's code. */
  final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("twoq-cluster"));

  private final RedisConnectionFactory factory;
  private final RedisCalls callersCalls;

  /** Apart from the callers', so that a burst of misses cannot hold up an invalidation. */
  private final RedisCalls ownCalls;

  private final String channel;
  private final Duration timeout;
  private final Consumer<byte[]> onMessage;
  private final Runnable clearLocal;
  private final Map<ClusterSupport.Event, LongAdder> counts =
      new EnumMap<>(ClusterSupport.Event.class);

  /** Keeps removal listeners off the client's event loop. */
  private final ThreadPoolExecutor inbox =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_UNREAD_MESSAGES),
          Threads.named("twoq-cluster-inbox"),
          (task, pool) -> missedMessages());

  private final AtomicBoolean up = new AtomicBoolean();
  private final AtomicBoolean missed = new AtomicBoolean();
  private final AtomicBoolean refusalLogged = new AtomicBoolean();
  private volatile boolean running;
  private @Nullable Thread keeper;
  private @Nullable Subscriber subscriber;

  RedisLink(
      RedisConnectionFactory factory,
      String channel,
      Duration timeout,
      int bufferSize,
      Consumer<byte[]> onMessage,
      Runnable clearLocal) {
    this.factory = factory;
    this.channel = channel;
    this.timeout = timeout;
    this.onMessage = onMessage;
    this.clearLocal = clearLocal;
    callersCalls = new RedisCalls(factory);
    ownCalls = new RedisCalls(factory);
    outbox = new Outbox(bufferSize);
    Arrays.stream(ClusterSupport.Event.values())
        .forEach(event -> counts.put(event, new LongAdder()));
  }

  boolean isUp() {
    return up.get();
  }

  LongAdder counter(ClusterSupport.Event event) {
    return requireNonNull(counts.get(event));
  }

  /** Runs a command for a caller. The future is empty, and never fails, if Redis did not answer. */
  <T> CompletableFuture<Optional<T>> call(
      Function<RedisConnection, T> command, Runnable afterTimeout) {
    if (!isUp()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return callersCalls
        .start(timeout, this::isUp, command, afterTimeout)
        .handle(
            (result, failure) -> {
              if (failure != null) {
                failed(failure);
              }
              return Optional.ofNullable(result);
            });
  }

  /** Only silence takes the link down. A Redis that refuses a command still delivers messages. */
  private void failed(Throwable failure) {
    counter(ClusterSupport.Event.ERROR).increment();
    if (failure instanceof TimeoutException || failure instanceof RedisConnectionFailureException) {
      down(failure);
    } else if (isUp() && !refusalLogged.getAndSet(true)) {
      log.warn(
          "A Redis command failed ("
              + typeOf(failure)
              + "). Further failures are only counted, in twoq.cluster.errors.");
    }
  }

  private void down(Throwable cause) {
    if (up.getAndSet(false)) {
      warnDown(cause);
      callersCalls.failQueued();
      outbox.wake();
    }
  }

  private static void warnDown(Throwable cause) {
    log.warn(
        "No link to Redis ("
            + typeOf(cause)
            + "). Caches serve local values, and are cleared when it returns.");
  }

  /** A client's message can quote a command's arguments, so only the type is logged. */
  private static String typeOf(Throwable failure) {
    return org.springframework.core.NestedExceptionUtils.getMostSpecificCause(failure)
        .getClass()
        .getName();
  }

  /**
   * Starts the link, and waits briefly for the first attempt so that a new instance starts warm.
   */
  void start() throws InterruptedException {
    running = true;
    CountDownLatch attempted = new CountDownLatch(1);
    keeper = Threads.named("twoq-cluster-link").newThread(() -> keep(attempted));
    keeper.start();
    var unused = attempted.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void keep(CountDownLatch attempted) {
    long lastBeat = System.nanoTime();
    try {
      while (running || (isUp() && outbox.size() > 0)) {
        try {
          if (!isUp()) {
            connect();
            attempted.countDown();
          }
          if (missed.getAndSet(false)) {
            resync();
          }
          Outbox.Batch batch = outbox.take(HEARTBEAT.minusNanos(System.nanoTime() - lastBeat));
          if (batch != null) {
            deliver(batch);
          }
          if (System.nanoTime() - lastBeat >= HEARTBEAT.toNanos()) {
            lastBeat = System.nanoTime();
            requireNonNull(subscriber).ping().get(timeout.toNanos(), TimeUnit.NANOSECONDS);
          }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
          counter(ClusterSupport.Event.ERROR).increment();
          if (attempted.getCount() > 0) {
            warnDown(e);
            attempted.countDown();
          }
          down(e);
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException e) {
      log.debug("The link to Redis was stopped while it waited");
    } finally {
      awaitClosed(closeSubscriber(), up.getAndSet(false));
    }
  }

  private void connect() throws InterruptedException, ExecutionException, TimeoutException {
    var unused = closeSubscriber();
    ownCalls.start(PATIENCE, () -> true, RedisConnection::ping, () -> {}).get();
    subscriber = new Subscriber(channel, threads, this::receive, this::missedMessages);
    subscriber.open(factory).get(PATIENCE.toNanos(), TimeUnit.NANOSECONDS);
    resync();
    up.set(true);
    log.info("Linked to Redis on channel " + channel);
  }

  private void receive(byte[] body) {
    if (body.length > Message.MAX_BYTES) {
      counter(ClusterSupport.Event.MALFORMED).increment();
    } else {
      inbox.execute(() -> onMessage.accept(body));
    }
  }

  private void missedMessages() {
    missed.set(true);
    outbox.wake();
  }

  private void resync() {
    clearLocal.run();
    counter(ClusterSupport.Event.RESYNC).increment();
  }

  private Future<Void> closeSubscriber() {
    Subscriber closing = subscriber;
    subscriber = null;
    return closing == null ? CompletableFuture.completedFuture(null) : closing.close();
  }

  /**
   * Lets a working connection close before its factory stops, which would close it a second time.
   */
  private void awaitClosed(Future<Void> closed, boolean wasUp) {
    try {
      closed.get(wasUp ? timeout.toNanos() : 0, TimeUnit.NANOSECONDS);
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      log.debug("The subscription is left to the connection factory to close");
    }
  }

  /**
   * Sends a batch. It waits, so that the next one can gather, except for a clear, which takes long.
   */
  private void deliver(Outbox.Batch batch) throws InterruptedException, ExecutionException {
    SharedLevel shared = batch.shared;
    List<Message> messages = Message.split(id, batch.cache, batch.keys);
    Duration limit =
        batch.clearsShared
            ? CLEAR_TIMEOUT
            : timeout.multipliedBy(
                messages.size() + batch.sharedKeys.size() / SharedLevel.DELETE_BATCH);
    Future<Boolean> settled =
        ownCalls
            .start(
                limit,
                () -> true,
                connection -> {
                  // The others must not be told before the second level is clean, or they would
                  // copy from it.
                  if (shared != null) {
                    shared.delete(connection, batch.clearsShared ? null : batch.sharedKeys);
                  }
                  for (Message message : messages) {
                    connection.publish(channel.getBytes(StandardCharsets.UTF_8), message.encode());
                    counter(ClusterSupport.Event.SENT).increment();
                  }
                  return true;
                },
                () -> {})
            .handle(
                (sent, failure) -> {
                  if (failure != null) {
                    failed(failure);
                  }
                  outbox.settle(batch, failure == null);
                  return failure == null;
                });
    if (!batch.clearsShared) {
      settled.get();
    }
  }

  /** Sends what is owed if Redis is there, and stops the link's thread. */
  void stop() throws InterruptedException {
    running = false;
    outbox.wake();
    if (keeper != null) {
      keeper.join(isUp() ? PATIENCE.toMillis() : 1);
      keeper.interrupt();
      keeper.join(PATIENCE.toMillis());
    }
  }

  void close() {
    if (outbox.size() > 0) {
      log.warn(
          outbox.size()
              + " invalidations were not sent to Redis before shutdown. Other instances and the second level may hold stale values.");
    }
    callersCalls.close();
    ownCalls.close();
    inbox.shutdownNow();
    threads.shutdown();
  }
}
