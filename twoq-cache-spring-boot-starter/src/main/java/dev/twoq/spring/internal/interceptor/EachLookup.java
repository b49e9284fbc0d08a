package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.Answer;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Futures;
import dev.twoq.spring.internal.cache.LocalCache;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheErrorHandler;

/**
 * Asks the second levels for the misses of a {@code @CacheableEach} call: each cache once, in their
 * order.
 */
final class EachLookup {

  /** Those that another instance is loading. */
  final List<EachMiss> busy = new ArrayList<>();

  private final List<EachMiss> all;
  private final boolean async;
  private final CacheErrorHandler errors;
  private List<EachMiss> open;

  private record Asked(EachMiss miss, CacheView view, Fill fill) {}

  EachLookup(List<EachMiss> misses, boolean async, CacheErrorHandler errors) {
    this.async = async;
    this.errors = errors;
    all = misses;
    open = misses;
  }

  CompletableFuture<Void> run() {
    LocalCache cache = null;
    List<Asked> asked = new ArrayList<>();
    List<EachMiss> later = new ArrayList<>();
    for (EachMiss miss : open) {
      Asked next = nextOf(miss);
      if (next == null) {
        continue;
      }
      if (cache == null || cache == next.fill.cache) {
        cache = next.fill.cache;
        asked.add(next);
      } else {
        later.add(miss);
      }
    }
    open = later;
    if (cache == null) {
      return CompletableFuture.allOf();
    }
    return ask(cache, asked)
        .thenCompose(
            answers -> {
              for (int i = 0; i < asked.size(); i++) {
                sort(asked.get(i), answers.get(i));
              }
              return run();
            });
  }

  /** Returns those that no cache has, in the order asked. */
  List<EachMiss> toLoad() {
    return all.stream().filter(miss -> miss.nextToAsk == miss.views.size()).toList();
  }

  private static @Nullable Asked nextOf(EachMiss miss) {
    for (; miss.nextToAsk < miss.views.size(); miss.nextToAsk++) {
      CacheView view = miss.views.get(miss.nextToAsk);
      if (!view.link.opened().isEmpty()) {
        return new Asked(miss, view, view.link.opened().get(0));
      }
    }
    return null;
  }

  private CompletableFuture<List<Answer>> ask(LocalCache cache, List<Asked> asked) {
    return CompletableFuture.allOf()
        .thenCompose(
            start -> cache.askSecondLevel(asked.stream().map(Asked::fill).toList(), true, async))
        .exceptionally(
            failure -> {
              if (!(Futures.unwrap(failure) instanceof RuntimeException own)) {
                throw new CompletionException(Futures.unwrap(failure));
              }
              errors.handleCacheGetError(
                  own, asked.get(0).view, requireNonNull(asked.get(0).miss.key));
              return Collections.nCopies(asked.size(), Answer.MISS);
            });
  }

  private void sort(Asked asked, Answer answer) {
    switch (answer.kind()) {
      case HIT -> asked.miss.found(asked.view, answer.value());
      case BUSY -> busy.add(asked.miss);
      case MISS -> {
        asked.miss.nextToAsk++;
        open.add(asked.miss);
      }
    }
  }
}
