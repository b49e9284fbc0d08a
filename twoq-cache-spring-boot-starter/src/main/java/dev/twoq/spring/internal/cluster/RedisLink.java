package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.support.Threads;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** The parts of the link to Redis, and the life of its two threads. */
final class RedisLink {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** For connecting, which the first time loads the client's classes too; and for stopping. */
  static final Duration PATIENCE = Duration.ofSeconds(5);

  final Map<String, Correspondent> members = new ConcurrentHashMap<>();
  final Status status = new Status();

  /** For work that may block or run the application's code. */
  final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("twoq-cluster"));

  final ScheduledExecutorService timer = Threads.timer("twoq-cluster-timer");
  final Duration timeout;
  final Connections connections;
  final Masters masters;
  final Channel channel;
  final Inbox inbox;
  final Outbox outbox;
  final Debts debts;
  final RecentChanges recent;

  final TagKeys tagKeys;
  final long id = new SecureRandom().nextLong();
  private List<Thread> running = List.of();
  private @Nullable Sender sender;

  RedisLink(
      RedisConnectionFactory factory,
      String namespace,
      Duration timeout,
      int bufferSize,
      boolean twoLevel) {
    tagKeys = new TagKeys(namespace);
    this.timeout = timeout;
    connections = new Connections(factory, timeout);
    masters = new Masters(connections, status, timeout, timer);
    channel =
        new Channel(namespace, masters, status, twoLevel ? List.of(tagKeys.counter()) : List.of());
    inbox = new Inbox(id, members, status);
    outbox = new Outbox(bufferSize);
    debts =
        new Debts(
            bufferSize,
            outbox,
            scope -> requireNonNull(requireNonNull(members.get(scope.cache())).eraser),
            threads,
            timer);
    recent = new RecentChanges(bufferSize, System::nanoTime);
  }

  /** Returns the invalidations that have yet to be made or sent. A debt ends in a message. */
  int pending() {
    return Math.max(debts.size(), outbox.size());
  }

  boolean isRunning() {
    return !running.isEmpty();
  }

  /**
   * Starts the link, and waits briefly for the first attempt. Returns its failure, if it had one.
   */
  Optional<Throwable> start() {
    Keeper keeper = new Keeper(this);
    sender = new Sender(id, outbox, debts, channel);
    running =
        List.of(
            Threads.named("twoq-cluster-sender").newThread(sender),
            Threads.named("twoq-cluster-link").newThread(keeper));
    running.forEach(Thread::start);
    return keeper
        .attempted
        .copy()
        .completeOnTimeout(Optional.empty(), PATIENCE.toNanos(), TimeUnit.NANOSECONDS)
        .join();
  }

  /** Sends what it can if Redis is there, and stops the threads. */
  void stop() {
    List<Thread> stopping = running;
    running = List.of();
    try {
      long start = System.nanoTime();
      while (masters.anyAnswers()
          && (debts.anyUntried() || outbox.size() > 0)
          && System.nanoTime() - start < PATIENCE.toNanos()) {
        Thread.sleep(1);
      }
      Optional.ofNullable(sender).ifPresent(Sender::stop);
      for (Thread thread : stopping) {
        thread.interrupt();
        thread.join(PATIENCE.toMillis());
      }
    } catch (InterruptedException e) {
      stopping.forEach(Thread::interrupt);
      Thread.currentThread().interrupt();
    }
  }

  void close() {
    if (pending() > 0) {
      log.warn(
          pending()
              + " invalidations did not reach Redis before shutdown. Other instances and the second level may hold stale values.");
    }
    masters.close();
    inbox.close();
    timer.shutdownNow();
    threads.shutdown();
  }
}
