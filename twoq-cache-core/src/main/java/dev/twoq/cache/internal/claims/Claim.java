package dev.twoq.cache.internal.claims;

import org.jspecify.annotations.Nullable;

/**
 * The right of one miss to store its result. A write, removal or clear of the key cancels it, and
 * so does the result of a claim that was made later. One that is never used or released leaves
 * nothing behind once it has been collected.
 */
public final class Claim {
  /** A load that other callers of its key may wait for. */
  public interface Shared {
    /** Is asked under the lock, so it must only read fields. */
    boolean isRunning();
  }

  /** What a caller finds when it asks for a shared claim. */
  public sealed interface Answer {}

  /** A value has arrived since the miss. */
  public record Arrived(Object stored) implements Answer {}

  /** Another caller is loading the key. */
  public record Taken(Shared holder) implements Answer {}

  /** The caller is to load the key. */
  public record Granted(Claim claim) implements Answer {}

  /** The caller's own key, which is not another's to change or to compare. */
  public final Object key;

  public final int hash;

  /** The seats of the time at which it was made, which a clear replaces. */
  final LoneClaims era;

  // Guarded by the lock, or by a seat in the write buffer.

  /** Null while the claim is among the {@link LoneClaims}. */
  Claims.@Nullable OfKey peers;

  @Nullable Shared holder;
  long order;
  public boolean released;

  Claim(Object key, int hash, @Nullable Shared holder, LoneClaims era) {
    this.key = key;
    this.hash = hash;
    this.holder = holder;
    this.era = era;
  }

  /** Ends a claim that is among the {@link LoneClaims}, while no step can reach it. */
  public void endAlone() {
    released = true;
    era.unseat(this);
  }

  /** Returns the stored value of the {@code putIfAbsent} that cancelled this claim, if one did. */
  public @Nullable Object winner() {
    return peers == null ? null : peers.winner;
  }
}
