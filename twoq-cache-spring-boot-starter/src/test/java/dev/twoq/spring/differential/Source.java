package dev.twoq.spring.differential;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The body of every method. How it ends is drawn before the call, so that a hit draws the same. */
final class Source {
  private enum Ending {
    VALUE,
    LIST,
    NULL,
    UNCHECKED,
    CHECKED,
    ERROR
  }

  private enum Timing {
    AT_ONCE,
    LATER,
    SECOND_ATTEMPT,
    THROWN,
    NO_CONTAINER
  }

  private final Journal journal;
  private Ending ending;
  private Timing timing;
  private String value;
  private CompletableFuture<Boolean> gate;

  Source(Journal journal) {
    this.journal = journal;
  }

  void prepare(Random random, String value) {
    this.value = value;
    ending =
        random.nextBoolean()
            ? Ending.VALUE
            : Ending.values()[random.nextInt(Ending.values().length)];
    timing = Timing.values()[random.nextInt(random.nextBoolean() ? 2 : Timing.values().length)];
    gate = new CompletableFuture<>();
    journal.note("source " + ending + " " + timing);
  }

  boolean isEven() {
    return Objects.hashCode(value) % 2 == 0;
  }

  /** Lets the futures and publishers end that have been waiting. */
  void release() {
    gate.complete(true);
  }

  Object value() throws IOException {
    journal.note("run");
    return end();
  }

  int number() throws IOException {
    return String.valueOf(value()).hashCode();
  }

  Optional<Object> optional() throws IOException {
    Object result = value();
    return timing == Timing.NO_CONTAINER ? null : Optional.ofNullable(result);
  }

  CompletableFuture<Object> future() throws IOException {
    if (!starts()) {
      return null;
    }
    CompletableFuture<Object> future = new CompletableFuture<>();
    var unused =
        ready()
            .thenRun(
                () -> {
                  try {
                    journal.note("completed", future.complete(end()));
                  } catch (IOException | RuntimeException | LinkageError failure) {
                    journal.note("completed", future.completeExceptionally(failure));
                  }
                });
    return future;
  }

  Mono<Object> mono() throws IOException {
    return starts() ? attempts() : null;
  }

  Flux<Object> flux() throws IOException {
    if (!starts()) {
      return null;
    }
    return ending == Ending.NULL
        ? attempts().flux()
        : Flux.<Object>just("first").concatWith(attempts());
  }

  private Mono<Object> attempts() {
    AtomicInteger attempts = new AtomicInteger();
    return Mono.defer(
        () -> {
          journal.note("subscribed");
          if (timing == Timing.SECOND_ATTEMPT && attempts.getAndIncrement() == 0) {
            return Mono.error(new IllegalStateException("first attempt"));
          }
          // Reactor takes a LinkageError for fatal, and would throw it through the subscriber.
          Mono<Object> result =
              ending == Ending.ERROR
                  ? Mono.error(new AssertionError(value))
                  : Mono.fromCallable(this::end);
          return Mono.fromFuture(ready(), true)
              .then(result)
              .doOnCancel(() -> journal.note("cancelled"));
        });
  }

  private boolean starts() throws IOException {
    journal.note("run");
    if (timing == Timing.THROWN) {
      throw new IOException("before " + value);
    }
    return timing != Timing.NO_CONTAINER;
  }

  private CompletableFuture<Boolean> ready() {
    return timing == Timing.LATER ? gate : CompletableFuture.completedFuture(true);
  }

  private Object end() throws IOException {
    return switch (ending) {
      case VALUE -> value;
      case LIST -> List.of(value, 1);
      case NULL -> null;
      case UNCHECKED -> throw new IllegalStateException(value);
      case CHECKED -> throw new IOException(value);
      case ERROR -> throw new LinkageError(value);
    };
  }
}
