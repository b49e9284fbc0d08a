package dev.twoq.spring.internal.cluster.invalidation;

import dev.twoq.spring.internal.store.KeyNamespaces;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The deletes that other instances have yet to make in one cache's second level. */
public final class PeerPendingDeletes {
  /** Five reminders have failed to come. */
  private static final long LAPSE = TimeUnit.SECONDS.toNanos(5);

  private record Peer(long id, @Nullable String prefix) {}

  private record Notice(long slots, long heardAt, boolean certain) {}

  private final Map<Peer, Notice> notices = new ConcurrentHashMap<>();

  /** Notes the slots in which a sender has deletes pending, and returns those known before. */
  long hear(long sender, MessageTrailer trailer) {
    Peer peer = new Peer(sender, trailer.prefix());
    Notice before =
        trailer.pendingSlots() == 0
            ? notices.remove(peer)
            : notices.put(peer, new Notice(trailer.pendingSlots(), System.nanoTime(), true));
    return before == null ? 0 : before.slots;
  }

  /** Takes what gives an entry's bit, as in {@link MessageTrailer#pendingSlots}. */
  public boolean covers(@Nullable String prefix, LongSupplier slot) {
    for (Map.Entry<Peer, Notice> known : notices.entrySet()) {
      if (KeyNamespaces.covers(known.getKey().prefix, prefix)
          && (known.getValue().slots & slot.getAsLong()) != 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * The message that was missed may have said that a delete is done, so none is taken over unless
   * it is repeated.
   */
  void doubt() {
    notices.replaceAll((peer, notice) -> new Notice(notice.slots, notice.heardAt, false));
  }

  /** Hands over the prefix of each delete whose instance has fallen silent, and then forgets it. */
  void takeOverLapsed(Consumer<@Nullable String> heir) {
    notices.forEach(
        (peer, notice) -> {
          if (System.nanoTime() - notice.heardAt > LAPSE) {
            if (notice.certain) {
              heir.accept(peer.prefix);
            }
            notices.remove(peer, notice);
          }
        });
  }
}
