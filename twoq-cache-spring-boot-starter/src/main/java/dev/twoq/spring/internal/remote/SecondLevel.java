package dev.twoq.spring.internal.remote;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Where a local miss looks before the method runs. */
public interface SecondLevel {
  /** Which of a miss's steps wait for the second level on their own thread. */
  enum Waiting {
    LOOK_UP_AND_PUT,
    /** The put may come on a thread that must not wait. */
    LOOK_UP,
    /** The look-up returns at once, with a future on which the application's code may run. */
    NEITHER
  }

  /**
   * Looks misses up together. It waits for other instances only while it has none to load, so one
   * alone is never busy.
   *
   * @param willLoad whether a put is to follow
   */
  CompletableFuture<List<RemoteLookupResult>> ask(
      List<? extends RemoteMiss> misses, boolean willLoad, Waiting waiting);

  /** Returns a value as another instance would read it. */
  Object roundTrip(Object value);

  /** Hears that a method with tags is about to use the cache. */
  void expectTags();
}
