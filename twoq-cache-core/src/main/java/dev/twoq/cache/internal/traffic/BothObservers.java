package dev.twoq.cache.internal.traffic;

import org.jspecify.annotations.Nullable;

/** Gives each of two observers the keys that it watches. */
public final class BothObservers extends TrafficObserver {
  private final TrafficObserver one;
  private final TrafficObserver other;

  private BothObservers(TrafficObserver one, TrafficObserver other) {
    this.one = one;
    this.other = other;
  }

  public static @Nullable TrafficObserver of(
      @Nullable TrafficObserver one, @Nullable TrafficObserver other) {
    return one == null ? other : other == null ? one : new BothObservers(one, other);
  }

  @Override
  protected boolean samples(int hash) {
    return one.watches(hash) || other.watches(hash);
  }

  @Override
  protected void nudge() {
    one.nudge();
    other.nudge();
  }

  @Override
  public void hit(int hash, long weight, long lifetime, Totals totals) {
    if (one.watches(hash)) {
      one.hit(hash, weight, lifetime, totals);
    }
    if (other.watches(hash)) {
      other.hit(hash, weight, lifetime, totals);
    }
  }

  @Override
  public void miss(int hash, Totals totals) {
    if (one.watches(hash)) {
      one.miss(hash, totals);
    }
    if (other.watches(hash)) {
      other.miss(hash, totals);
    }
  }

  @Override
  public void write(int hash, long weight, long lifetime) {
    if (one.watches(hash)) {
      one.write(hash, weight, lifetime);
    }
    if (other.watches(hash)) {
      other.write(hash, weight, lifetime);
    }
  }

  @Override
  public void remove(int hash) {
    if (one.watches(hash)) {
      one.remove(hash);
    }
    if (other.watches(hash)) {
      other.remove(hash);
    }
  }

  @Override
  public void clear() {
    one.clear();
    other.clear();
  }
}
