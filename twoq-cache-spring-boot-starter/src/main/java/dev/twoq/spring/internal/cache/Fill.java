package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import java.util.function.Consumer;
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

  final LocalCache cache;
  private final boolean transactional;

  /** The transaction in which the method reads the source. */
  private final Transactions.@Nullable Outcome transaction;

  private final boolean sharable;
  private volatile Consumer<@Nullable Object> store;
  private @Nullable Consumer<Boolean> over;
  private boolean begun;
  private volatile boolean shared;
  private volatile boolean handled;

  Fill(LocalCache cache, Object id, boolean refresh, boolean async, Link link) {
    this.cache = cache;
    this.id = id;
    this.refresh = refresh;
    this.async = async;
    transactional = link.transactional;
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
   * Sets what hears, once, whether the method's result was stored or is no longer to be expected.
   */
  public void whenOver(Consumer<Boolean> action) {
    over = action;
  }

  /** Notes that the method is being run or waited for. */
  public void begin() {
    begun = true;
  }

  public void giveUpUnlessBegun() {
    if (!begun) {
      giveUp();
    }
  }

  /** Replaces how the result is stored, which must end the miss. */
  public void storeWith(Consumer<@Nullable Object> store) {
    this.store = store;
  }

  /** Tells whether this cache's concurrent misses share one run, and this caller can. */
  public boolean shouldShare() {
    return sharable && cache.options.sync() && cache.isOn();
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
  void put(@Nullable Object value) {
    handled = true;
    Transactions.Outcome awaited =
        transaction == null && transactional ? Transactions.follow() : transaction;
    if (awaited == null || shared) {
      store(value);
    } else {
      awaited.whenKnown(() -> store(value), this::abandon);
    }
  }

  private void store(@Nullable Object value) {
    try {
      store.accept(value);
      end(true);
    } catch (Throwable failure) {
      abandon();
      throw failure;
    }
  }

  /** Ends the miss with a result that is not to be cached. It outdates the old one all the same. */
  public void reject() {
    handled = true;
    SecondLevel second = cache.secondLevel();
    if (miss.reject() && refresh && second != null) {
      second.refreshFoundNothing(id, async);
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

  /** Says that no result is to be expected. One may still be stored. */
  public void giveUp() {
    end(false);
  }

  private void end(boolean stored) {
    Consumer<Boolean> action = over;
    if (action != null) {
      over = null;
      action.accept(stored);
    }
  }

  /** Ends the miss, unless its result is waiting for a commit. */
  public void abandonUnlessPut() {
    if (!handled) {
      abandon();
    }
  }
}
