package dev.twoq.cache.internal.store;

import dev.twoq.cache.Advice;
import dev.twoq.cache.internal.policy.PolicySettings;

/** An observer that says what other settings would have made of the traffic. */
public interface Adviser extends TrafficObserver {
  void retuned(PolicySettings settings);

  /** Forgets the traffic so far, which says nothing of what is to come. */
  void restart();

  /** Gives its advice, which recommends another size only for a cache that can be resized. */
  Advice advice(boolean resizable);
}
