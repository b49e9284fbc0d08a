package dev.twoq.cache.internal.traffic;

import dev.twoq.cache.Advice;
import dev.twoq.cache.internal.policy.PolicySettings;

/** An observer that says what other settings would have made of the traffic. */
public abstract class Adviser extends TrafficObserver {
  public abstract void retuned(PolicySettings settings);

  /** Forgets the traffic so far, which says nothing of what is to come. */
  public abstract void restart();

  /** Starts again, since the entries now live for another time. */
  public abstract void ttlChanged();

  /** Gives its advice, which recommends another size only for a cache that can be resized. */
  public abstract Advice advice(boolean resizable);
}
