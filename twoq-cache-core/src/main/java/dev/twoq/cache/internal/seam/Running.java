package dev.twoq.cache.internal.seam;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A load whose code is run by its caller. */
public interface Running {
  /** Runs the load's code, such that a load that it waits for can see a cycle. */
  <R extends @Nullable Object> R run(Callable<R> code) throws Exception;
}
