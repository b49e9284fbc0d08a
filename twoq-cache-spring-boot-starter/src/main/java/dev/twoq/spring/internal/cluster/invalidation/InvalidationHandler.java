package dev.twoq.spring.internal.cluster.invalidation;

import dev.twoq.spring.internal.support.CacheNames;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Sends the invalidations of one cache, or of the tags, and applies the other instances'. */
public final class InvalidationHandler {
  /** What this instance holds. A null prefix stands for all. */
  public interface LocalCopies {
    void drop(@Nullable String prefix, List<Object> keys);

    void dropAll(@Nullable String prefix);
  }

  public final String name;
  public final PeerPendingDeletes peerDeletes = new PeerPendingDeletes();

  private final KeyCodec keys;
  private final LocalCopies local;
  private final Outbox outbox;
  private final RecentChanges recent;
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile Consumer<@Nullable String> onLapsedDeletes = prefix -> {};

  InvalidationHandler(
      String name, KeyCodec keys, LocalCopies local, Outbox outbox, RecentChanges recent) {
    this.name = name;
    this.keys = keys;
    this.local = local;
    this.outbox = outbox;
    this.recent = recent;
  }

  /** See {@link KeyCodec#learn}. */
  public void learn(Object key) {
    keys.learn(key);
  }

  /** Has the others drop a key, or all of the scope for null, and again after a failover. */
  public void announce(CacheScope scope, @Nullable Object key) {
    byte[] encoded = encode(key);
    recent.add(() -> send(scope, encoded));
    send(scope, encoded);
  }

  public void send(CacheScope scope, byte @Nullable [] key) {
    outbox.add(scope, MessageTrailer.Kind.DROP, KeySet.of(key));
  }

  /**
   * Returns null, which stands for all keys, for null and for a key that another instance could not
   * rebuild.
   */
  public byte @Nullable [] encode(@Nullable Object key) {
    byte[] encoded = key == null ? null : keys.encode(key);
    if (key != null && encoded == null && !warned.getAndSet(true)) {
      LogFactory.getLog("dev.twoq.spring")
          .warn(
              "A key of type "
                  + key.getClass().getName()
                  + " in cache '"
                  + CacheNames.printable(name)
                  + "' is too large or has no stable form across JVMs, so each write of one clears that cache on the other instances."
                  + " Use numbers, strings, UUIDs, enums, or records or data classes of those.");
    }
    return encoded;
  }

  /** Drops all, because a message may have been missed. */
  void resync() {
    peerDeletes.doubt();
    local.dropAll(null);
  }

  /** Applies another instance's message. */
  void apply(Invalidation message) {
    MessageTrailer trailer = message.trailer();
    if (trailer == null) {
      drop(null, message.keys().isEmpty() ? List.of(MessageTrailer.allKeys()) : message.keys());
      return;
    }
    List<byte[]> listed = message.keys().subList(0, message.keys().size() - 1);
    if (trailer.kind() == MessageTrailer.Kind.DROP) {
      drop(trailer.prefix(), listed);
      return;
    }
    // The pending deletes are noted before anything is dropped, or a miss would copy the old value
    // back.
    long known = peerDeletes.hear(message.sender(), trailer);
    boolean hasNews = (trailer.pendingSlots() & ~known) != 0;
    if (hasNews
        && (trailer.pendingSlots() == MessageTrailer.ALL_SLOTS
            || trailer.kind() == MessageTrailer.Kind.STILL_PENDING)) {
      local.dropAll(trailer.prefix());
    } else if (trailer.kind() != MessageTrailer.Kind.DELETED || known != MessageTrailer.ALL_SLOTS) {
      drop(trailer.prefix(), listed);
    }
  }

  /** A key that cannot be rebuilt here clears the scope. */
  public void drop(@Nullable String prefix, List<byte[]> encoded) {
    List<Object> decoded = new ArrayList<>();
    for (byte[] bytes : encoded) {
      Object key = keys.decode(bytes);
      if (key == null) {
        local.dropAll(prefix);
        return;
      }
      decoded.add(key);
    }
    if (!decoded.isEmpty()) {
      local.drop(prefix, decoded);
    }
  }

  /**
   * Sets what clears a prefix in the second level, when an instance has gone with deletes pending
   * there.
   */
  public void onLapsedDeletes(Consumer<@Nullable String> clear) {
    onLapsedDeletes = clear;
  }

  void takeOverLapsedDeletes() {
    peerDeletes.takeOverLapsed(onLapsedDeletes);
  }
}
