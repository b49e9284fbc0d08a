package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A miss in one cache, on its way to its put. */
public final class Fill {
  /** See {@link Scopes}. */
  public final Object id;

  public final Miss<Object> miss;

  /** Whether the key has a value that is to be replaced, here and in any second level. */
  public final boolean refresh;

  /** Whether the thread that puts must not wait. */
  public final boolean async;

  public final LocalCache cache;

  /** Null if the result is to have no tags. */
  final @Nullable Tagging tagging;

  private final boolean transactional;

  /** The transaction in which the method reads the source. */
  private final Transactions.@Nullable Outcome transaction;

  private final boolean sharable;
  private volatile BiConsumer<@Nullable Object, @Nullable Tagged> store;

  /** The time on the clock of {@link EvictedTags} at which the method began. */
  private volatile long began;

  /** When it first asked the second level, by {@link System#nanoTime}. */
  private @Nullable Long firstAsked;

  private @Nullable Runnable over;
  private boolean begun;
  private volatile boolean shared;
  private volatile boolean handled;

  Fill(LocalCache cache, Object id, boolean refresh, boolean async, Link link) {
    this.cache = cache;
    this.id = id;
    this.refresh = refresh;
    this.async = async;
    transactional = link.transactional;
    tagging = link.tagging;
    cache.reachedBy(link);
    began = EvictedTags.now();
    miss = cache.engine.openMiss(id, refresh);
    store = miss::complete;
    sharable = !refresh && !seesUncommitted();
    transaction = transactional ? Transactions.follow() : null;
  }

  /** A put may come on a thread of another scope, so this takes the bare key. */
  boolean isFor(LocalCache other, Object otherKey) {
    Object key = Scoped.keyOf(id);
    return cache == other && (key == otherKey || otherKey.equals(key));
  }

  public boolean refreshes(Link.Due due) {
    return cache == due.cache() && id.equals(due.id());
  }

  /**
   * Sets what hears, once, that the method's result has been stored or is no longer to be expected.
   */
  public void whenOver(Runnable action) {
    over = action;
  }

  /** Notes that the method is being run or waited for. */
  public void begin() {
    begun = true;
  }

  public boolean hasBegun() {
    return begun;
  }

  /** Notes that the method is run now, for so many keys. */
  public void start(int keys) {
    began = EvictedTags.now();
    miss.startAsOneOf(keys);
  }

  /** Returns the nanoseconds since this was first called. */
  public long waited() {
    long now = System.nanoTime();
    firstAsked = firstAsked == null ? now : firstAsked;
    return now - firstAsked;
  }

  public void giveUpUnlessBegun() {
    if (!begun) {
      giveUp();
    }
  }

  /** Replaces how the result is stored, which must end the miss. */
  public void storeWith(BiConsumer<@Nullable Object, @Nullable Tagged> store) {
    this.store = store;
  }

  /** Tells whether this cache's concurrent misses share one run, and this caller can. */
  public boolean shouldShare() {
    return cache.options.sync() && canShare();
  }

  public boolean canShare() {
    return sharable && cache.isOn();
  }

  /** Tells whether this thread may read rows that must reach nobody else. */
  public boolean seesUncommitted() {
    return transactional && Transactions.mayHaveWritten();
  }

  /** Notes whether others may wait for the result, which then cannot wait for a commit. */
  public void setShared(boolean shared) {
    this.shared = shared;
  }

  /** Opens another miss of the same key, which no put will find. */
  public Miss<Object> openSpare() {
    return cache.engine.openMiss(id, false);
  }

  /** Stores the result, if and when the transaction that it was read in commits. */
  void put(@Nullable Object value, @Nullable Tagging given) {
    Tagged tags = given == null ? null : new Tagged(given.names().get(), began, cache.tags.evicted);
    handled = true;
    Transactions.Outcome awaited =
        transaction == null && transactional ? Transactions.follow() : transaction;
    if (awaited == null || shared) {
      store(value, tags);
    } else {
      awaited.whenKnown(() -> store(value, tags), this::abandon);
    }
  }

  private void store(@Nullable Object value, @Nullable Tagged tags) {
    try {
      store.accept(value, tags);
      giveUp();
    } catch (Throwable failure) {
      abandon();
      throw failure;
    }
  }

  /** Ends the miss with a result that is not to be cached. It outdates the old one all the same. */
  public void reject() {
    rejected(miss.reject(), async);
  }

  /** The same for one key of many, none of which waits for the second level. */
  public void rejectOneOfMany(boolean notInSource) {
    // An evicted tag may be the news that the source has it now.
    boolean trusted = notInSource && (tagging == null || began == EvictedTags.now());
    rejected(trusted ? miss.rejectAsNotInSource() : miss.reject(), true);
  }

  private void rejected(boolean stood, boolean withoutWaiting) {
    handled = true;
    SecondLevel second = cache.secondLevel();
    if (stood && refresh && second != null) {
      second.refreshFoundNothing(id, withoutWaiting);
    }
    giveUp();
  }

  /** Hears that the method has failed. The miss stays open, since a publisher may be run again. */
  public void failed(Throwable failure) {
    miss.failed(failure);
    giveUp();
  }

  private void abandon() {
    miss.abandon();
    giveUp();
  }

  /** Says that no result, or no other, is to be expected. One may still be stored. */
  public void giveUp() {
    Runnable action = over;
    if (action != null) {
      over = null;
      action.run();
    }
  }

  /** Ends the miss, unless its result is waiting for a commit. */
  public void abandonUnlessPut() {
    if (!handled) {
      abandon();
    }
  }
}
