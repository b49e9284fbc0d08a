package dev.twoq.spring.internal.cluster;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionException;

/** The one thread that publishes the {@link Outbox}. It waits for nothing but its own messages. */
final class Sender implements Runnable {
  private static final Duration RETRY = Duration.ofMillis(100);

  private final long id;
  private final Outbox outbox;
  private final Debts debts;
  private final Channel channel;
  private volatile boolean stopped;

  Sender(long id, Outbox outbox, Debts debts, Channel channel) {
    this.id = id;
    this.outbox = outbox;
    this.debts = debts;
    this.channel = channel;
  }

  /** Call it before the interrupt, which a call that has just timed out may take for its own. */
  void stop() {
    stopped = true;
  }

  @Override
  public void run() {
    try {
      while (!stopped) {
        if (!deliver(outbox.take())) {
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException stopping) {
      // What is left is sent if the link starts again.
    }
  }

  private boolean deliver(Outbox.Batch batch) {
    Scope scope = batch.topic().scope();
    byte[] postscript =
        new Postscript(
                batch.topic().kind(), debts.slotsShut(scope), scope.prefix(), Postscript.NO_STAMP)
            .encode();
    List<byte[]> keys = batch.keys().isAll() ? List.of(Postscript.ALL_KEYS) : batch.keys().list();
    boolean delivered = false;
    try {
      for (Message message : Message.split(id, scope.cache(), keys)) {
        channel.publish(message.with(postscript).encode());
      }
      delivered = true;
    } catch (Masters.Skipped | CompletionException counted) {
      // The batch goes back into the outbox.
    } finally {
      outbox.settle(batch, delivered);
    }
    return delivered;
  }
}
