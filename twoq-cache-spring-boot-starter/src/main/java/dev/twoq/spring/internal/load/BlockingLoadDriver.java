package dev.twoq.spring.internal.load;

import dev.twoq.cache.LoadException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows a {@link LoadCoordinator} on the caller's thread. A failure of the source is thrown as a
 * {@link LoadException}.
 */
public final class BlockingLoadDriver {
  private BlockingLoadDriver() {}

  /** Gives each miss its value. */
  public static <M extends KeyMiss> void run(LoadCoordinator<M> load, LoadSource<M> source) {
    onThisThread(
        load,
        () -> {
          try {
            while (awaitBatch(load)) {
              fetch(load, source);
            }
            return true;
          } finally {
            load.end();
          }
        });
  }

  /** Runs the whole of a load. Afterwards nobody waits for it, however the code has ended. */
  public static <R extends @Nullable Object> R onThisThread(
      LoadCoordinator<?> load, Supplier<R> code) {
    return JointLoads.runToEnd(load.joint, code);
  }

  /** Waits until the source is to be run, and returns false if every miss has its value instead. */
  public static boolean awaitBatch(LoadCoordinator<?> load) {
    for (LoadCoordinator.Wait wait = load.advance(); wait != null; wait = load.advance()) {
      try {
        wait.event().get();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new LoadException(e);
      } catch (ExecutionException | CancellationException forTheNextStep) {
        // It finds the failure where it looks for the result.
      }
      wait.then().run();
    }
    return !load.batch().isEmpty();
  }

  private static <M extends KeyMiss> void fetch(LoadCoordinator<M> load, LoadSource<M> source) {
    LoadContext context = load.start();
    Object result;
    try {
      result = context.callSource(false, () -> source.fetch(load.batch(), context));
      context.sourceSucceeded();
    } catch (Throwable failure) {
      context.sourceFailed(failure);
      load.failed(failure, true, context);
      return;
    } finally {
      context.end();
    }
    load.succeeded(source.split(load.batch(), result, context), context);
  }
}
