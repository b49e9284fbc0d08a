package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.ClusterSupport;
import dev.twoq.spring.internal.cache.Threads;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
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
 * <p>The first timeout takes the link down, and from then on no caller waits for Redis. It comes up
 * again in this order: subscribe; deliver what is owed; clear the local caches, since a message may
 * have been missed; and only then use the second level.
 */
final class RedisLink {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration RETRY = Duration.ofMillis(250);

  /** For a first connection, which loads the client's classes too. */
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /** For a clear of the second level, which scans the whole database. */
  private static final Duration CLEAR_TIMEOUT = Duration.ofMinutes(5);

  private static final int MAX_UNREAD_MESSAGES = 10_000;

  final long id = new java.security.SecureRandom().nextLong();
  final Outbox outbox;

  /** For work that may block or run the application's code. */
  final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("twoq-cluster"));

  private final RedisConnectionFactory factory;
  private final RedisCalls calls;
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
          (task, pool) -> down(new RejectedExecutionException("Too many unread messages")));

  private final AtomicBoolean up = new AtomicBoolean();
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
    calls = new RedisCalls(factory);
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
    return calls
        .start(timeout, this::isUp, command, afterTimeout)
        .handle(
            (result, failure) -> {
              if (failure != null) {
                counter(ClusterSupport.Event.ERROR).increment();
              }
              if (failure instanceof TimeoutException
                  || failure instanceof RedisConnectionFailureException) {
                down(failure);
              }
              return Optional.ofNullable(result);
            });
  }

  private void down(Throwable cause) {
    if (up.getAndSet(false) && running) {
      warn(cause);
      outbox.wake();
    }
  }

  /** A client's message can quote a command's arguments, so only the type is logged. */
  private static void warn(Throwable cause) {
    Throwable reason =
        cause instanceof ExecutionException && cause.getCause() != null ? cause.getCause() : cause;
    log.warn(
        "No link to Redis ("
            + reason.getClass().getName()
            + "). Caches serve local values, and are cleared when it returns.");
  }

  /**
   * Starts the link, and waits briefly for the first attempt so that a new instance starts warm.
   */
  void start() throws InterruptedException {
    running = true;
    CountDownLatch attempted = new CountDownLatch(1);
    keeper = Threads.named("twoq-cluster-link").newThread(() -> keep(attempted));
    keeper.start();
    var unused = attempted.await(CONNECT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void keep(CountDownLatch attempted) {
    long lastBeat = System.nanoTime();
    try {
      while (running) {
        try {
          if (!isUp()) {
            connect();
            attempted.countDown();
          }
          outbox.await(HEARTBEAT.minusNanos(System.nanoTime() - lastBeat));
          deliver();
          if (running && System.nanoTime() - lastBeat >= HEARTBEAT.toNanos()) {
            lastBeat = System.nanoTime();
            requireNonNull(subscriber).ping().get(timeout.toNanos(), TimeUnit.NANOSECONDS);
          }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
          counter(ClusterSupport.Event.ERROR).increment();
          if (attempted.getCount() > 0) {
            warn(e);
            attempted.countDown();
          }
          down(e);
          Thread.sleep(RETRY.toMillis());
        }
      }
      if (isUp()) {
        deliver();
      }
    } catch (InterruptedException | ExecutionException e) {
      log.debug("Stopped before the last invalidations were sent");
    } finally {
      up.set(false);
      closeSubscriber();
    }
  }

  private void connect() throws InterruptedException, ExecutionException, TimeoutException {
    closeSubscriber();
    calls.start(CONNECT_TIMEOUT, () -> true, RedisConnection::ping, () -> {}).get();
    subscriber = new Subscriber(channel, threads, this::receive, () -> inbox.execute(this::resync));
    subscriber.open(factory).get(CONNECT_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS);
    deliver();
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

  private void resync() {
    clearLocal.run();
    counter(ClusterSupport.Event.RESYNC).increment();
  }

  private void closeSubscriber() {
    if (subscriber != null) {
      var unused = subscriber.close();
      subscriber = null;
    }
  }

  private void deliver() throws InterruptedException, ExecutionException {
    boolean delivered = false;
    try {
      for (Map.Entry<String, Outbox.Batch> owed : outbox.take().entrySet()) {
        Outbox.Batch batch = owed.getValue();
        SharedLevel shared = batch.shared;
        // The others must not be told before the second level is clean, or they would copy from it.
        if (shared != null) {
          send(
              batch.clearsShared ? CLEAR_TIMEOUT : CONNECT_TIMEOUT,
              connection ->
                  shared.delete(connection, batch.clearsShared ? null : batch.sharedKeys));
        }
        for (Message message : Message.split(id, owed.getKey(), batch.keys)) {
          send(
              timeout,
              connection ->
                  connection.publish(channel.getBytes(StandardCharsets.UTF_8), message.encode()));
          counter(ClusterSupport.Event.SENT).increment();
        }
      }
      delivered = true;
    } finally {
      outbox.settle(delivered);
    }
  }

  private void send(Duration limit, Consumer<RedisConnection> command)
      throws InterruptedException, ExecutionException {
    calls
        .start(
            limit,
            () -> true,
            connection -> {
              command.accept(connection);
              return true;
            },
            () -> {})
        .get();
  }

  /** Sends what is owed if Redis is there, and stops the link's thread. */
  void stop() throws InterruptedException {
    running = false;
    outbox.wake();
    if (keeper != null) {
      keeper.join(isUp() ? CONNECT_TIMEOUT.toMillis() : 1);
      keeper.interrupt();
      keeper.join(CONNECT_TIMEOUT.toMillis());
    }
    if (outbox.size() > 0) {
      log.warn(
          outbox.size()
              + " invalidations could not be sent to Redis. Other instances and the second level may hold stale values.");
    }
  }

  void close() {
    calls.close();
    inbox.shutdownNow();
    threads.shutdown();
  }
}
