package dev.twoq.spring.internal.call;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.spring.internal.load.BlockingLoadDriver;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.support.Failures;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ObjectUtils;

/**
 * Runs a method for its own caller, who gets the method's future or publisher, can cancel it, and
 * gets its elements as they come. The load ends with that result.
 */
final class CallerLoadDriver {
  /** The method, and what is done with its result. */
  interface Source<M extends KeyMiss> {
    /** Calls the method. What it throws comes in a {@link ThrowableWrapper}. */
    @Nullable Object fetch(List<M> batch, LoadContext context);

    /**
     * Hears what it has returned. Returns what will be done with the value, or null for nothing.
     */
    ResultListener.@Nullable Use returned(@Nullable Object result, boolean async);

    /** See {@link LoadSource#split}. */
    Consumer<M> store(List<M> batch, @Nullable Object value, LoadContext context);

    /** Returns, as the method would, a value that has come from a cache or another caller. */
    @Nullable Object answer(@Nullable Object value);

    /** Tells whether the value goes to a cache that makes copies. */
    boolean isCopied();

    /** Tells whether the method is declared to give a publisher. */
    default boolean isLazy() {
      return false;
    }

    /** Hears of each subscription to the method's publisher. */
    default void subscribed() {}

    /** Hears that the caller has cancelled the method's publisher. */
    default void cancelled() {}

    /** Hears that the method has thrown, or that its future or publisher has failed. */
    default void failed() {}
  }

  private CallerLoadDriver() {}

  /**
   * Gets one miss's value, waiting on this thread for others if it must, and returns it as the
   * method would.
   */
  static <M extends KeyMiss> @Nullable Object load(
      LoadCoordinator<M> load, List<M> miss, Source<M> source) {
    return load.isShared()
        ? BlockingLoadDriver.onThisThread(load, () -> waitOrRun(load, miss, source))
        : waitOrRun(load, miss, source);
  }

  private static <M extends KeyMiss> @Nullable Object waitOrRun(
      LoadCoordinator<M> load, List<M> miss, Source<M> source) {
    boolean runs;
    try {
      runs = BlockingLoadDriver.awaitBatch(load);
    } catch (RuntimeException failure) {
      load.end();
      throw failure instanceof LoadException others ? Failures.asThrown(others) : failure;
    }
    if (runs) {
      return run(load, miss, source);
    }
    load.end();
    return source.answer(miss.get(0).value);
  }

  /** Runs the method, once the coordinator has said that it is this caller's turn. */
  static <M extends KeyMiss> @Nullable Object run(
      LoadCoordinator<M> load, List<M> miss, Source<M> source) {
    boolean endsLater = false;
    LoadContext context = startOrEnd(load);
    try {
      Object result;
      try {
        result = context.callSource(source.isLazy(), () -> source.fetch(miss, context));
      } catch (ThrowableWrapper failure) {
        source.failed();
        context.sourceFailed(failure);
        if (!isReplaced(load, failure.getOriginal(), true, context)) {
          throw failure;
        }
        return source.answer(miss.get(0).value);
      }
      ResultAdapter actual = ResultAdapters.ofResult(result);
      if (!actual.isAsync() || actual.isLazy()) {
        // Each subscription to a publisher is a run of its own.
        context.sourceSucceeded();
      }
      ResultListener.Use use = source.returned(result, actual.isAsync());
      if (!actual.isAsync()) {
        load.succeeded(source.store(miss, ObjectUtils.unwrapOptional(result), context), context);
        return result;
      }
      if (use == null) {
        return result;
      }
      if (load.isShared()) {
        // The method is declared as blocking. Nobody can wait for what it has left for later.
        load.stepDown();
      }
      endsLater = true;
      return actual.observe(
          result,
          use,
          enclosing -> {
            load.subscribed(enclosing);
            source.subscribed();
            return new Completion<>(
                load, miss, source, context.forSubscriber(enclosing), actual.isLazy());
          });
    } finally {
      if (!endsLater) {
        context.end();
        load.end();
      }
    }
  }

  private static LoadContext startOrEnd(LoadCoordinator<?> load) {
    try {
      return load.start();
    } catch (RuntimeException failure) {
      load.end();
      throw failure;
    }
  }

  /** Reports the method's failure, and tells whether a stale value stands in. */
  private static boolean isReplaced(
      LoadCoordinator<?> load, Throwable failure, boolean replaceable, LoadContext context) {
    try {
      load.failed(failure, replaceable, context);
      return true;
    } catch (LoadException noStaleValue) {
      return false;
    }
  }

  /**
   * Ends the load with the method's future, or with one subscription to its publisher.
   *
   * @param repeatable whether another subscription may follow, for which the miss stays open
   */
  private record Completion<M extends KeyMiss>(
      LoadCoordinator<M> load,
      List<M> miss,
      Source<M> source,
      @Override LoadContext context,
      boolean repeatable)
      implements ResultListener {
    @Override
    public void succeeded(@Nullable Object value) {
      context.sourceSucceeded();
      context.end();
      try {
        load.succeeded(source.store(miss, value, context), context);
      } finally {
        load.end();
      }
    }

    @Override
    public @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
      source.failed();
      context.sourceFailed(failure);
      context.end();
      if (isReplaced(load, failure, replaceable, context)) {
        return new Cached<>(miss.get(0).value);
      }
      release();
      return null;
    }

    @Override
    public void cancelled() {
      source.cancelled();
      release();
    }

    @Override
    public boolean copiesElements() {
      return source.isCopied();
    }

    private void release() {
      context.end();
      if (repeatable) {
        load.stepDown();
      } else {
        load.end();
      }
    }
  }
}
