package dev.twoq.spring.internal.cluster.invalidation;

import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import dev.twoq.spring.internal.support.Threads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Passes the other instances' messages to the caches, and clears those if one was missed. */
public final class Inbox {
  private static final int MAX_UNREAD = 10_000;

  private final long self;
  private final Map<String, List<InvalidationHandler>> handlers;
  private final ClusterStatus status;
  private final AtomicBoolean resyncPlanned = new AtomicBoolean();

  /** Keeps removal listeners off the transport's thread. */
  private final ThreadPoolExecutor reader =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_UNREAD),
          Threads.named("twoq-cluster-inbox"),
          (task, pool) -> resyncPlanned.set(true));

  public Inbox(long self, Map<String, List<InvalidationHandler>> handlers, ClusterStatus status) {
    this.self = self;
    this.handlers = handlers;
    this.status = status;
  }

  /**
   * Queues a message.
   *
   * @param message null for one that could not be read
   * @param afterwards what to run once it has been applied, even if it is this instance's own
   */
  public void receive(@Nullable Invalidation message, @Nullable Runnable afterwards) {
    if (message == null) {
      inTurn(status.counter(Event.MALFORMED)::increment);
    } else if (message.sender() != self || afterwards != null) {
      inTurn(
          () -> {
            apply(message);
            if (afterwards != null) {
              afterwards.run();
            }
          });
    }
  }

  private void apply(Invalidation message) {
    if (message.sender() != self) {
      handlers.getOrDefault(message.cache(), List.of()).forEach(handler -> handler.apply(message));
      status.counter(Event.RECEIVED).increment();
    }
  }

  public void resyncSoon() {
    resyncPlanned.set(true);
    inTurn(() -> {});
  }

  /**
   * Runs a task after the messages so far. If the queue is full, or the task fails, the caches are
   * cleared instead.
   */
  public void inTurn(Runnable task) {
    reader.execute(
        () -> {
          try {
            resyncIfPlanned();
            task.run();
            resyncIfPlanned();
          } catch (RuntimeException | Error failure) {
            resyncPlanned.set(true);
            status.counter(Event.ERROR).increment();
            resyncIfPlanned();
          }
        });
  }

  private void resyncIfPlanned() {
    if (resyncPlanned.getAndSet(false)) {
      try {
        resync();
      } catch (RuntimeException | Error failure) {
        // The next task tries again.
        resyncPlanned.set(true);
      }
    }
  }

  /** Clears the caches now, because a message may have been missed. */
  public void resync() {
    forEachHandler(InvalidationHandler::resync);
    status.counter(Event.RESYNC).increment();
  }

  /**
   * See {@link PeerPendingDeletes#takeOverLapsed}. It comes after the messages that wait, one of
   * which may be a reminder.
   */
  public void takeOverLapsedDeletes() {
    inTurn(() -> forEachHandler(InvalidationHandler::takeOverLapsedDeletes));
  }

  private void forEachHandler(Consumer<InvalidationHandler> action) {
    handlers.values().forEach(named -> named.forEach(action));
  }

  public void close() {
    reader.shutdownNow();
  }
}
