package dev.twoq.spring.internal.cache;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
  static final Link NONE = new Link(false, false, null);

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
  public record Due(LocalCache cache, Object id, Executor executor) {}

  /** Whether a put is the result of a miss, and no news of a change in the source. */
  final boolean fills;

  /** Whether the thread belongs to a future or a publisher, and so must not wait. */
  final boolean async;

  boolean transactional;

  /** Null if the result is to have no tags. */
  @Nullable Tagging tagging;

  /** When the method of a write began, on the clock of {@link EvictedTags}. */
  long began;

  /** Whether the caller asks the second level itself, for many misses at once. */
  private boolean asksLater;

  /** What takes its evictions, if they are to be made together. */
  @Nullable Evictions gathered;

  /** The cache whose scope was taken on the caller's thread, and that scope. */
  private @Nullable LocalCache scoped;

  private @Nullable String scope;
  private Mode mode = Mode.LOOK_UP;
  @Nullable Object replayed;
  @Nullable Due due;

  /** The native cache that the annotation means. A wrapper may use others for data of its own. */
  private final @Nullable Object subject;

  // These are replaced whole, since a future's caller and its callbacks read them at the same time.
  private volatile List<Fill> opened = List.of();
  private volatile List<Fill> wrappers = List.of();

  private Link(boolean fills, boolean async, @Nullable Object subject) {
    this.fills = fills;
    this.async = async;
    this.subject = subject;
  }

  public static Link forFills(boolean async, @Nullable Object subject) {
    return new Link(true, async, subject);
  }

  public static Link forWrites(boolean async) {
    return new Link(false, async, null);
  }

  /** Takes this thread's scope in a cache, for an operation that may come on another. */
  public Link inScopeOf(@Nullable LocalCache cache) {
    if (cache != null && cache.scopes != null) {
      scoped = cache;
      Link outer = current();
      scope = outer.scoped == cache ? outer.scope : cache.scopes.currentIfAny();
    }
    return this;
  }

  /** Returns null for a cache without scopes. */
  @Nullable String scopeIn(LocalCache cache) {
    if (cache.scopes == null) {
      return null;
    }
    return scoped == cache && scope != null ? scope : cache.scopes.current();
  }

  /** Makes results wait for the caller's transaction. */
  public void makeTransactional() {
    transactional = true;
  }

  /** Makes a change now, or after the commit if this link's results wait for that. */
  public void whenCommitted(Runnable change, Runnable inDoubt) {
    if (transactional) {
      Transactions.afterCommit(change, inDoubt);
    } else {
      change.run();
    }
  }

  public void tagWith(Tagging tagging) {
    this.tagging = tagging;
  }

  /** Notes that the method of a tagged write is about to run. */
  public void beginWrite() {
    began = EvictedTags.now();
  }

  /**
   * Returns a link for one put. Each subscriber of a publisher has a result, and so tags, of its
   * own.
   */
  public Link forPut(Tagging own) {
    Link put = new Link(fills, async, subject);
    put.transactional = transactional;
    put.scoped = scoped;
    put.scope = scope;
    put.opened = opened;
    put.wrappers = wrappers;
    put.began = began;
    put.tagging = own;
    return put;
  }

  /** Returns a link for the same write, to be made later on this thread. */
  Link forLaterWrite(LocalCache cache) {
    Link later = forWrites(async).inScopeOf(cache);
    later.began = began;
    later.tagging = tagging;
    return later;
  }

  public void leaveSecondLevelToCaller() {
    asksLater = true;
  }

  /** Tells whether a miss in this cache is to go on to its second level. */
  boolean asksSecondLevelOf(LocalCache cache) {
    return cache.core != subject || (mode != Mode.OPEN && !asksLater);
  }

  public void gatherIn(Evictions evictions) {
    gathered = evictions;
  }

  /** Returns the miss that the method's result is for, if there is one. */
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

  public void run(Runnable operation) {
    call(
        () -> {
          operation.run();
          return true;
        });
  }

  public <R extends @Nullable Object> R lookUp(Mode mode, Supplier<R> operation) {
    this.mode = mode;
    return call(operation);
  }

  public <R extends @Nullable Object> R replay(@Nullable Object value, Supplier<R> operation) {
    replayed = value;
    return lookUp(Mode.REPLAY, operation);
  }

  public static boolean isPresent() {
    return CURRENT.get() != null;
  }

  static Link current() {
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

  Mode modeFor(LocalCache cache) {
    return cache.core == subject ? mode : Mode.LOOK_UP;
  }

  /** The subject's latest miss is the method's. Any other is a wrapper's, and is only fenced. */
  public void add(Fill fill) {
    List<Fill> others = List.of(fill);
    if (fill.cache.core == subject) {
      List<Fill> earlier = opened;
      opened = others;
      others = earlier;
    }
    if (!others.isEmpty()) {
      wrappers = Stream.concat(others.stream(), wrappers.stream()).toList();
    }
  }

  @Nullable Fill find(LocalCache cache, Object key) {
    Fill own = find(opened, cache, key);
    return own != null ? own : find(wrappers, cache, key);
  }

  private static @Nullable Fill find(List<Fill> fills, LocalCache cache, Object key) {
    for (Fill fill : fills) {
      if (fill.isFor(cache, key)) {
        return fill;
      }
    }
    return null;
  }
}
