package dev.twoq.spring.internal.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells a cache what one annotation of one call is doing, and so links a {@code get} to its {@code
 * put}. Spring's {@code Cache} has no room for that, and other libraries wrap caches. So the link
 * travels beside the call, on its thread and only for its duration; the cache that the call reaches
 * picks it up, whatever the wrappers have made of key and value.
 */
public final class Link {
  private static final ThreadLocal<@Nullable Link> CURRENT = new ThreadLocal<>();

  /** Stands for a call that no annotation made. It is never changed. */
  static final Link NONE = new Link(false, false);

  /** What a look-up is to do. */
  public enum Mode {
    LOOK_UP,
    /** The same, but a value that is due for refresh may be served and left as {@link #due}. */
    LOOK_UP_OR_DEFER,
    /** Miss, because the method will run for another cache's refresh. */
    REFRESH,
    /** Miss, because this is the refresh that was deferred. Nobody needs a stale value. */
    REFRESH_IN_BACKGROUND,
    /** Miss without asking anything, since Spring will put without having looked. */
    OPEN,
    /** Hit with {@link #replayed}, so that the wrappers can turn a value into their own form. */
    REPLAY
  }

  /** An entry that was served although it is due for refresh. */
  public record Due(LocalCache cache, Object key, Executor executor) {}

  /** Whether a put is the result of a miss, and no news of a change in the source. */
  final boolean fills;

  /** Whether the thread belongs to a future or a publisher, and so must not wait. */
  final boolean async;

  boolean transactional;
  Mode mode = Mode.LOOK_UP;
  @Nullable Object replayed;
  @Nullable Due due;
  private final List<Fill> opened = new ArrayList<>(0);

  private Link(boolean fills, boolean async) {
    this.fills = fills;
    this.async = async;
  }

  public static Link forFills(boolean async) {
    return new Link(true, async);
  }

  public static Link forWrites(boolean async) {
    return new Link(false, async);
  }

  /** Makes results wait for the caller's transaction. */
  public void makeTransactional() {
    transactional = true;
  }

  /** Returns the misses that look-ups have opened under this link. */
  public List<Fill> opened() {
    return opened;
  }

  public @Nullable Due due() {
    return due;
  }

  /** Calls a cache under this link. */
  public <R extends @Nullable Object> R call(Supplier<R> operation) {
    Link outer = CURRENT.get();
    CURRENT.set(this == NONE ? null : this);
    try {
      return operation.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  public <R extends @Nullable Object> R lookUp(Mode mode, Supplier<R> operation) {
    this.mode = mode;
    return call(operation);
  }

  public <R extends @Nullable Object> R replay(@Nullable Object value, Supplier<R> operation) {
    replayed = value;
    return lookUp(Mode.REPLAY, operation);
  }

  public static Link current() {
    Link link = CURRENT.get();
    return link == null ? NONE : link;
  }

  /** Takes the link off the thread, since users' code that runs now is no part of that call. */
  public static Link take() {
    Link link = current();
    if (link != NONE) {
      CURRENT.set(null);
    }
    return link;
  }

  public void putBack() {
    if (this != NONE) {
      CURRENT.set(this);
    }
  }

  @Nullable Fill find(LocalCache cache, Object key) {
    for (Fill fill : opened) {
      if (fill.isFor(cache, key)) {
        return fill;
      }
    }
    return null;
  }
}
