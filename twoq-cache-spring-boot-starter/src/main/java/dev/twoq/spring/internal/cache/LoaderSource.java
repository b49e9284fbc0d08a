package dev.twoq.spring.internal.cache;

import dev.twoq.cache.LoadException;
import dev.twoq.spring.internal.load.AsyncLoadDriver;
import dev.twoq.spring.internal.load.BlockingLoadDriver;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.load.LoadSource;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.support.Futures;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The loader of {@code Cache.get} or {@code Cache.retrieve}, which is what {@code sync = true}
 * comes to.
 */
final class LoaderSource implements LoadSource<KeyMiss> {
  private final PendingPut put;
  private final CacheCaller caller;
  private final CacheRequest.Load request;
  private final Callable<?> loader;
  private final KeyMiss miss =
      new KeyMiss() {
        @Override
        protected List<String> tagsWithoutValue() {
          return request.tags().get();
        }
      };

  LoaderSource(PendingPut put, CacheCallContext context, Callable<?> loader) {
    this.put = put;
    this.loader = loader;
    caller = context.caller();
    request =
        context.requestFor(put.store) instanceof CacheRequest.Load load
            ? load
            : CacheRequest.Load.MANUAL;
    miss.add(put);
  }

  /** Throws a {@link LoadException} if the loader has failed. */
  @Nullable Object load() {
    BlockingLoadDriver.run(coordinator(false), this);
    return served();
  }

  CompletableFuture<@Nullable Object> loadAsync() {
    return Futures.map(
        AsyncLoadDriver.run(coordinator(true), this),
        (done, failure) -> {
          if (failure != null) {
            throw new CompletionException(
                failure instanceof LoadException ? failure.getCause() : failure);
          }
          return served();
        });
  }

  private LoadCoordinator<KeyMiss> coordinator(boolean async) {
    boolean hasCaller = request.lookUp() != CacheRequest.LookUp.REFRESH;
    return new LoadCoordinator<>(
        List.of(miss),
        new LoadRules(
            request.shares() ? LoadRules.Sharing.ALWAYS : LoadRules.Sharing.NEVER,
            false,
            hasCaller,
            async,
            !request.hasStableKey()),
        LoadContext.current());
  }

  private @Nullable Object served() {
    if (caller.means(put.store)) {
      caller.served = new CacheCaller.Served(put.store, put.id(), miss.value);
    }
    return miss.value;
  }

  @Override
  public @Nullable Object fetch(List<KeyMiss> batch, LoadContext context) {
    try {
      return loader.call();
    } catch (Exception failure) {
      if (Failures.original(failure) instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw LoaderSource.<RuntimeException>undeclared(failure);
    }
  }

  /**
   * The coordinator catches everything, and the caller is promised exactly what the loader threw.
   */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> RuntimeException undeclared(Throwable failure) throws T {
    throw (T) failure;
  }

  @Override
  public Consumer<KeyMiss> split(
      List<KeyMiss> batch, @Nullable Object result, LoadContext context) {
    return own -> {
      own.value = LocalStore.unmarked(result);
      if (put.store.local.engine.accepts(own.value)) {
        put.complete(own.value, context.tagsWith(request.tags().get()));
      } else {
        put.reject();
      }
    };
  }

  @Override
  public boolean canRunHere(List<KeyMiss> batch) {
    return request.hasStableKey() || request.canRunHere().getAsBoolean();
  }
}
