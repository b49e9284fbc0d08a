package dev.twoq.spring.internal.result;

import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.support.Futures;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One way in which a method gives its result. The defaults are those of a blocking method. */
public interface ResultAdapter {
  /** Tells whether the result comes later, on a thread that must not wait. */
  default boolean isAsync() {
    return false;
  }

  /** Tells whether the work starts only with a subscription, of which there may be any number. */
  default boolean isLazy() {
    return false;
  }

  /** Tells whether the result is many elements, which are cached as a list. */
  default boolean isMultiValue() {
    return false;
  }

  /** Returns a cached value as the method would. */
  @Nullable Object answer(@Nullable Object value);

  /** Returns a value that is still to come as the method would. */
  default @Nullable Object fromFuture(CompletableFuture<?> value) {
    return answer(Futures.join(value));
  }

  /** Sets a method's result going, as part of a load or of none. */
  default CompletableFuture<?> toFuture(@Nullable Object result, @Nullable LoadContext context) {
    return CompletableFuture.completedFuture(result);
  }

  /** Returns an adapter that sets results going with these values in Reactor's context. */
  default ResultAdapter subscribingWith(Map<Object, Object> context) {
    return this;
  }

  /**
   * Returns a result that a function makes for each subscriber. The function gets the load that the
   * subscription is part of, and an adapter that sets results going in the subscriber's context.
   */
  default @Nullable Object defer(
      BiFunction<@Nullable LoadContext, ResultAdapter, @Nullable Object> result) {
    return result.apply(LoadContext.current(), this);
  }

  /** Returns the result that a function makes once a first step has ended. */
  default <T extends @Nullable Object> @Nullable Object after(
      CompletableFuture<T> first, Function<T, @Nullable Object> result) {
    return result.apply(Futures.join(first));
  }

  /**
   * Returns a result whose end is reported.
   *
   * @param listeners makes a listener for each subscriber, given the load that this is part of
   */
  default @Nullable Object observe(
      @Nullable Object result,
      ResultListener.Use use,
      Function<@Nullable LoadContext, ResultListener> listeners) {
    listeners.apply(LoadContext.current()).succeeded(result);
    return result;
  }

  /**
   * Returns a result that, if this one fails with an unchecked exception, is what the function
   * gives or throws.
   */
  default @Nullable Object recover(
      @Nullable Object result, Function<RuntimeException, @Nullable Object> handler) {
    return result;
  }
}
