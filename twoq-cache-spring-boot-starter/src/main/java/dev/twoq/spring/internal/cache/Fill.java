package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Miss;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A miss in one cache, on its way to its put. */
public final class Fill {
  public final Object key;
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
  private volatile boolean shared;
  private volatile boolean handled;

  Fill(LocalCache cache, Object key, boolean refresh, Link link) {
    this.cache = cache;
    this.key = key;
    this.refresh = refresh;
    async = link.async;
    transactional = link.transactional;
    miss = cache.engine.openMiss(key, refresh);
    store = miss::complete;
    sharable = !refresh && !seesUncommitted();
    transaction = transactional ? Transactions.follow() : null;
  }

  public boolean isFor(LocalCache other, Object otherKey) {
    return cache == other && (key == otherKey || otherKey.equals(key));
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
    return cache.engine.openMiss(key, false);
  }

  /** Stores the result, if and when the transaction that it was read in commits. */
  void put(@Nullable Object value) {
    handled = true;
    Transactions.Outcome awaited =
        transaction == null && transactional ? Transactions.follow() : transaction;
    if (awaited == null || shared) {
      store(value);
    } else {
      awaited.whenKnown(() -> store(value), miss::abandon);
    }
  }

  private void store(@Nullable Object value) {
    try {
      store.accept(value);
    } catch (Throwable failure) {
      miss.abandon();
      throw failure;
    }
  }

  /** Ends the miss with a result that is not to be cached. It outdates the old one all the same. */
  public void reject() {
    handled = true;
    if (miss.reject() && refresh) {
      cache.refreshFoundNothing(key, async);
    }
  }

  /** Ends the miss, unless its result is waiting for a commit. */
  public void abandonUnlessPut() {
    if (!handled) {
      miss.abandon();
    }
  }
}
