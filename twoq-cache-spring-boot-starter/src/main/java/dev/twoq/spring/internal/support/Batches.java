package dev.twoq.spring.internal.support;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** Cuts the work for Redis into calls, since it does nothing else while a script runs. */
public final class Batches {
  private Batches() {}

  /** Returns runs of the list that weigh at most so much, or have one element. */
  public static <T> List<List<T>> of(List<T> all, ToIntFunction<T> weight, int most) {
    List<List<T>> parts = new ArrayList<>();
    for (int from = 0, to = 1; from < all.size(); from = to++) {
      long sum = weight.applyAsInt(all.get(from));
      while (to < all.size() && (sum += weight.applyAsInt(all.get(to))) <= most) {
        to++;
      }
      parts.add(all.subList(from, to));
    }
    return parts;
  }

  /** Makes one call after another, and joins their results. */
  public static <T, R> CompletableFuture<List<R>> inTurn(
      List<List<T>> parts, Function<List<T>, CompletableFuture<List<R>>> call) {
    List<R> results = new ArrayList<>();
    CompletableFuture<?> calls = CompletableFuture.completedFuture(true);
    for (List<T> part : parts) {
      calls = calls.thenCompose(done -> call.apply(part)).thenAccept(results::addAll);
    }
    return calls.thenApply(done -> results);
  }
}
