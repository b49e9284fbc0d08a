package dev.twoq.spring.differential;

import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.reactivestreams.Publisher;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What a caller does with a result. Nothing here waits: the source ends on the caller's thread. */
enum Caller {
  TAKES_IT,
  IGNORES_IT,
  CANCELS,
  TAKES_THE_FIRST,
  RETRIES,
  SUBSCRIBES_TWICE;

  static Caller draw(Random random) {
    return random.nextBoolean() ? TAKES_IT : values()[random.nextInt(values().length)];
  }

  /** Returns false if the puts are not to be compared, since our publishers store only once. */
  boolean receive(Object result, Source source, Journal journal) {
    if (result instanceof Publisher<?> publisher) {
      journal.note(result instanceof Mono ? "returned a Mono" : "returned a Flux");
      subscribe(Flux.from(publisher), source, journal);
      return this != SUBSCRIBES_TWICE;
    }
    if (result instanceof CompletableFuture<?> future) {
      journal.note("returned a future", future.isDone());
      if (this == CANCELS) {
        future.cancel(false);
      }
      journal.inAnyOrder(source::release);
      journal.note(
          "future",
          future
              .handle((value, failure) -> Journal.describe(failure == null ? value : failure))
              .getNow("pending"));
    } else {
      journal.note("returned", result);
    }
    return true;
  }

  private void subscribe(Flux<?> result, Source source, Journal journal) {
    switch (this) {
      case TAKES_IT -> listen(result, journal);
      case IGNORES_IT -> {}
      case CANCELS -> listen(result, journal).dispose();
      case TAKES_THE_FIRST -> listen(result.take(1), journal);
      case RETRIES -> listen(result.retry(1), journal);
      case SUBSCRIBES_TWICE -> {
        listen(result, journal);
        source.release();
        listen(result, journal);
      }
    }
  }

  private static Disposable listen(Flux<?> result, Journal journal) {
    return result.subscribe(
        value -> journal.note("next", value),
        failure -> journal.note("error", failure),
        () -> journal.note("complete"));
  }
}
