package dev.twoq.spring.internal.invocation;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls of evicting and putting methods that are under way. Such a method may have changed the
 * source and not yet the cache, so a hit that seems stale is judged only when they have ended.
 */
public final class WritesInFlight {
  private static final int MAX = 1000;

  /** The end of each, and when it began. */
  private final Map<CompletableFuture<Boolean>, Long> running = new ConcurrentHashMap<>();

  /** Set once a cache with {@code verify} has been used. Until then nothing is tracked. */
  public volatile boolean wanted;

  void noteUseOf(@Nullable CacheStore store) {
    if (store != null && store.verifier != null && !wanted) {
      wanted = true;
    }
  }

  /** Runs a call, which lasts until its future or a subscription to its publisher ends. */
  public @Nullable Object track(Supplier<@Nullable Object> call) {
    CompletableFuture<Boolean> invocation = begin();
    try {
      Object result = call.get();
      return ResultAdapters.ofResult(result)
          .observe(result, ResultListener.Use.NONE, enclosing -> new Ending(begin()));
    } finally {
      invocation.complete(true);
    }
  }

  @SuppressWarnings("CollectionUndefinedEquality") // Each write is its own key.
  private CompletableFuture<Boolean> begin() {
    if (running.size() >= MAX) {
      // Some future never ends.
      running.clear();
    }
    CompletableFuture<Boolean> write = new CompletableFuture<>();
    running.put(write, ChangeHistory.now());
    var unused = write.thenRun(() -> running.remove(write));
    return write;
  }

  /** Returns the ends of those that are under way now. */
  public List<CompletableFuture<Boolean>> now() {
    return List.copyOf(running.keySet());
  }

  /** Returns the {@link ChangeHistory} stamp at which the oldest began, or the present one. */
  public long earliestStart() {
    return running.values().stream().reduce(ChangeHistory.now(), Math::min);
  }

  private record Ending(CompletableFuture<Boolean> write) implements ResultListener {
    @Override
    public void succeeded(@Nullable Object value) {
      write.complete(true);
    }

    @Override
    public @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
      write.complete(true);
      return null;
    }

    @Override
    public void cancelled() {
      write.complete(true);
    }
  }
}
