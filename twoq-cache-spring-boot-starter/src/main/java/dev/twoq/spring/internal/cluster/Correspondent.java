package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.support.CacheNames;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * How something that holds keys on this instance tells the others of a change, and how it is told.
 */
class Correspondent {
  /** What this instance holds. A null prefix stands for all. */
  interface Holdings {
    void drop(@Nullable String prefix, List<Object> keys);

    /** Tells whether there may have been any. */
    boolean dropAll(@Nullable String prefix);
  }

  final String name;
  final KeyCodec keys;
  final RedisLink link;
  private final Holdings local;
  private final boolean scoped;
  final Debts.@Nullable Eraser eraser;
  private final OthersDebts othersDebts = new OthersDebts();
  private final AtomicBoolean warned = new AtomicBoolean();

  /** Takes what deletes from the second level, if there is one. */
  Correspondent(
      String name,
      KeyCodec keys,
      RedisLink link,
      Holdings local,
      boolean scoped,
      Debts.@Nullable Eraser eraser) {
    this.name = name;
    this.keys = keys;
    this.link = link;
    this.local = local;
    this.scoped = scoped;
    this.eraser = eraser;
  }

  /**
   * Has the others drop a key, or all of the scope for null.
   *
   * @param entry the key in the second level, which has been changed already; null without one
   */
  void announce(Scope scope, @Nullable Object key, byte @Nullable [] entry) {
    byte[] encoded = encode(key);
    remember(scope, encoded, entry);
    link.outbox.add(scope, Postscript.Kind.DROP, Keys.of(encoded));
  }

  /** Like {@link #announce}, for an entry that has yet to be deleted; or all, for null. */
  CompletableFuture<?> owe(Scope scope, @Nullable Object key, byte @Nullable [] entry) {
    byte[] encoded = encode(key);
    remember(scope, encoded, entry);
    return link.debts.add(scope, encoded, entry);
  }

  private void remember(Scope scope, byte @Nullable [] key, byte @Nullable [] entry) {
    link.recent.add(() -> makeAgain(scope, key, entry));
  }

  private void makeAgain(Scope scope, byte @Nullable [] key, byte @Nullable [] entry) {
    if (eraser == null) {
      link.outbox.add(scope, Postscript.Kind.DROP, Keys.of(key));
    } else {
      var unused = link.debts.add(scope, key, entry);
      // This instance may have copied the old value back since.
      drop(scope.prefix(), List.of(key == null ? Postscript.ALL_KEYS : key));
    }
  }

  private byte @Nullable [] encode(@Nullable Object key) {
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

  /** Tells whether the second level may hold an old value for this entry. */
  boolean isOwed(Scope scope, byte[] entry) {
    return link.debts.owes(scope, entry) || othersDebts.shut(scope.prefix(), entry);
  }

  /** Drops all, because a message may have been missed. */
  void resync() {
    othersDebts.doubt();
    local.dropAll(null);
  }

  /** Applies another instance's message. */
  void apply(Message message, @Nullable Postscript postscript) {
    if (postscript == null) {
      drop(null, message.keys().isEmpty() ? List.of(Postscript.ALL_KEYS) : message.keys());
      return;
    }
    List<byte[]> listed = message.keys().subList(0, message.keys().size() - 1);
    if (postscript.kind() == Postscript.Kind.DROP) {
      drop(postscript.prefix(), listed);
      return;
    }
    // The second level is shut before anything is dropped, or a miss would copy from it.
    long known = othersDebts.hear(message.sender(), postscript);
    boolean hasNews = (postscript.owed() & ~known) != 0;
    if (hasNews
        && (postscript.owed() == Slots.ALL || postscript.kind() == Postscript.Kind.STILL_OWED)) {
      local.dropAll(postscript.prefix());
    } else if (postscript.kind() != Postscript.Kind.PAID || known != Slots.ALL) {
      drop(postscript.prefix(), listed);
    }
  }

  /** A key that cannot be rebuilt here clears the scope. */
  private void drop(@Nullable String prefix, List<byte[]> encoded) {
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

  /** Clears the scopes in which an instance that has gone left something to delete. */
  void takeOverLapsedDebts() {
    othersDebts.takeOverLapsed(
        prefix -> {
          if (eraser != null && (!scoped || prefix != null)) {
            var unused = owe(new Scope(name, scoped ? prefix : null), null, null);
          }
        });
  }
}
