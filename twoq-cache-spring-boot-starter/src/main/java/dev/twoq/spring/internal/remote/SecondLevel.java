package dev.twoq.spring.internal.remote;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Where a local miss looks before the method runs. */
public interface SecondLevel {
  /**
   * Looks misses up together. It waits for other instances only while it has none to load, so one
   * alone is never busy.
   *
   * @param willLoad whether a put is to follow
   * @param async whether to return at once, with a future on which the application's code may run
   */
  CompletableFuture<List<RemoteLookupResult>> ask(
      List<? extends RemoteMiss> misses, boolean willLoad, boolean async);

  /** Returns a value as another instance would read it. */
  Object roundTrip(Object value);

  /** Hears that a method with tags is about to use the cache. */
  void expectTags();
}
