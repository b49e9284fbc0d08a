package dev.twoq.spring.internal.store;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hears of each load of a cache's keys, whatever kind of method or loader runs it. */
public interface LoadListener {
  /**
   * Is called on the thread that is about to run the method.
   *
   * @return what hears, on any thread, of the failure or of null for a success
   */
  Consumer<@Nullable Throwable> loadStarted(LoadPurpose purpose);
}
