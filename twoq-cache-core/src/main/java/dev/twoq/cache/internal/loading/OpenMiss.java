package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.store.Claim;
import dev.twoq.cache.internal.store.Fills;
import dev.twoq.cache.internal.store.Removals;
import dev.twoq.cache.internal.store.Write;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A miss whose result the cache does not fetch itself: a claim with no loader and no waiters. */
final class OpenMiss<K, V> implements Miss<V> {
  private final Fills fills;
  private final WritePreparer<K, V> preparer;
  private final K key;
  private final Claim claim;
  private volatile @Nullable LongSupplier lifetimeLimit;

  OpenMiss(Fills fills, WritePreparer<K, V> preparer, K key, int hash) {
    this.fills = fills;
    this.preparer = preparer;
    this.key = key;
    claim = fills.claim(key, hash);
  }

  @Override
  public void expireWithin(LongSupplier remaining) {
    lifetimeLimit = remaining;
  }

  @Override
  public boolean complete(@Nullable V value) {
    Write write;
    try {
      write = preparer.prepareResult(key, value, lifetimeLimit);
    } catch (Throwable refused) {
      abandon();
      throw refused;
    }
    Removals removals = fills.newRemovals();
    try {
      return fills.fill(claim, write, removals);
    } finally {
      removals.report();
    }
  }

  @Override
  public boolean completeAsWrite(@Nullable V value) {
    Write write;
    try {
      write = preparer.prepareResult(key, value, lifetimeLimit);
    } catch (Throwable refused) {
      // The source has changed all the same.
      fills.overwrite(claim, null);
      throw refused;
    }
    return fills.overwrite(claim, write);
  }

  @Override
  public void abandon() {
    Removals removals = fills.newRemovals();
    try {
      fills.release(claim, removals);
    } finally {
      removals.report();
    }
  }
}
