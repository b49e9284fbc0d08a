package dev.twoq.spring.internal.cluster.redis.link;

import dev.twoq.spring.internal.cluster.invalidation.Inbox;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.TagInvalidations;
import java.util.Map;

/**
 * Takes the messages of one subscription to the inbox, and notices from their numbers if one is
 * missing.
 */
final class RedisReceiver {
  final SequenceTracker sequence = new SequenceTracker();

  private final Inbox inbox;
  private final TagProgress tags;

  RedisReceiver(Inbox inbox, TagProgress tags) {
    this.inbox = inbox;
    this.tags = tags;
  }

  /**
   * A message is counted as it arrives, so that a slow removal listener does not look like a loss.
   */
  synchronized void receive(byte[] body) {
    Invalidation message = Invalidation.decode(body);
    MessageTrailer trailer = message == null ? null : message.trailer();
    if (trailer != null
        && !trailer.stamp().equals(MessageTrailer.NO_STAMP)
        && sequence.skips(trailer.stamp())) {
      inbox.resyncSoon();
    }
    inbox.receive(
        message,
        message != null && message.cache().startsWith(TagInvalidations.NAME) ? progress() : null);
  }

  /**
   * Reports all that has arrived, once it is applied. The monitor keeps this from coming between a
   * message's count and its turn.
   */
  synchronized void reportProgress() {
    inbox.inTurn(progress());
  }

  private Runnable progress() {
    Map<String, Long> heard = sequence.heard();
    return () -> tags.applied(heard);
  }
}
