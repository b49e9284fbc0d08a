package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import dev.twoq.spring.internal.support.Threads;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Passes the other instances' messages to the caches, and clears those if one was missed. */
final class Inbox {
  private static final int MAX_UNREAD = 10_000;

  final TagProgress tags = new TagProgress();

  private final long self;
  private final Map<String, Correspondent> members;
  private final Status status;
  private final AtomicBoolean resyncPlanned = new AtomicBoolean();

  /** Keeps removal listeners off the client's event loop. */
  private final ThreadPoolExecutor reader =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_UNREAD),
          Threads.named("twoq-cluster-inbox"),
          (task, pool) -> resyncPlanned.set(true));

  Inbox(long self, Map<String, Correspondent> members, Status status) {
    this.self = self;
    this.members = members;
    this.status = status;
  }

  /** The tally hears at once, so that a slow listener does not look like a lost message. */
  synchronized void receive(byte[] body, Tally tally) {
    Message message = Message.decode(body);
    if (message == null) {
      inTurn(status.counter(Event.MALFORMED)::increment);
      return;
    }
    Postscript postscript = Postscript.of(message);
    String stamp =
        postscript == null || postscript.stamp().equals(Postscript.NO_STAMP)
            ? null
            : postscript.stamp();
    if (stamp != null && tally.skips(stamp)) {
      resyncSoon();
    }
    Map<String, Long> heard = message.cache().startsWith(TagExchange.NAME) ? tally.heard() : null;
    if (message.sender() != self || heard != null) {
      inTurn(
          () -> {
            if (message.sender() != self) {
              apply(message, postscript);
            }
            if (heard != null) {
              tags.applied(heard);
            }
          });
    }
  }

  /**
   * Tells the {@link #tags} of all that has been heard, once it is applied. The monitor keeps this
   * from coming between a message's being heard and its taking its turn.
   */
  synchronized void noteProgress(Tally tally) {
    Map<String, Long> heard = tally.heard();
    inTurn(() -> tags.applied(heard));
  }

  private void apply(Message message, @Nullable Postscript postscript) {
    Correspondent member = members.get(message.cache());
    if (member != null) {
      member.apply(message, postscript);
    }
    status.counter(Event.RECEIVED).increment();
  }

  void resyncSoon() {
    resyncPlanned.set(true);
    inTurn(() -> {});
  }

  /** If the queue is full, the tasks in it clear the caches in place of this one. */
  private void inTurn(Runnable task) {
    reader.execute(
        () -> {
          resyncIfPlanned();
          task.run();
          resyncIfPlanned();
        });
  }

  private void resyncIfPlanned() {
    if (resyncPlanned.getAndSet(false)) {
      resync();
    }
  }

  void resync() {
    members.values().forEach(Correspondent::resync);
    status.counter(Event.RESYNC).increment();
  }

  void takeOverLapsedDebts() {
    // Behind the messages that wait, one of which may be the reminder.
    inTurn(() -> members.values().forEach(Correspondent::takeOverLapsedDebts));
  }

  void close() {
    reader.shutdownNow();
  }
}
