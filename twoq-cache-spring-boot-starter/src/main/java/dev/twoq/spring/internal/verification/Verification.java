package dev.twoq.spring.internal.verification;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.ResultTags;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.verify.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;

/**
 * Runs a method although its call has hit, and compares. After a difference it runs the method once
 * more, to tell a changed source from a method whose result always varies. No failure of these runs
 * reaches the caller.
 */
public final class Verification {
  /** The method, as one kind of annotation calls it. */
  interface Subject {
    /** Calls the method for these hits. What it throws comes in a {@link ThrowableWrapper}. */
    @Nullable Object invoke(List<VerifiedHit> hits);

    /**
     * Returns what gives each hit's part of the method's value, or null where the method has left
     * it out.
     */
    Function<VerifiedHit, @Nullable Cached<Object>> split(
        List<VerifiedHit> hits, @Nullable Object value);

    @Nullable Object elementOf(VerifiedHit hit);

    /** Tells whether a fresh value may be cached. */
    boolean accepts(VerifiedHit hit);

    /** See {@code OperationCall.hasStableKey}. */
    boolean hasStableKeys(List<VerifiedHit> hits);
  }

  private final CacheInvocation call;
  private final List<VerifiedHit> hits;
  private final Subject subject;
  private final LoadContext context;
  private final boolean stable;
  private final Thread caller = Thread.currentThread();

  /** The outcome, which all subscribers to a publisher share. */
  private final AtomicReference<@Nullable CompletableFuture<Boolean>> outcome =
      new AtomicReference<>();

  /** Takes hits of one cache. */
  public Verification(CacheInvocation call, List<VerifiedHit> hits, Subject subject) {
    this.call = call;
    this.hits = hits;
    this.subject = subject;
    context = new LoadContext(call.enclosing, hits, null);
    stable = !call.plan.adapter.isAsync() || subject.hasStableKeys(hits);
  }

  /**
   * Returns, as the method would, the value that the supplier makes of the hits' {@linkplain
   * VerifiedHit#answer answers}.
   */
  public @Nullable Object run(Supplier<@Nullable Object> value) {
    // The method is called now, on the caller's thread, even if its publisher is subscribed to
    // later.
    Optional<Cached<Object>> first = invoke();
    return call.plan.adapter.defer(
        (enclosing, adapter) -> {
          CompletableFuture<Boolean> own = new CompletableFuture<>();
          if (outcome.compareAndSet(null, own)) {
            hits.forEach(VerifiedHit::joinTransaction);
            var unused =
                verify(first, adapter)
                    .whenComplete((done, failure) -> own.complete(finish(failure == null)));
          }
          return adapter.fromFuture(requireNonNull(outcome.get()).thenApply(done -> value.get()));
        });
  }

  private Optional<Cached<Object>> invoke() {
    LocalStore local = hits.get(0).store.local;
    // A nested call for the same key must go to the source.
    local.countVerifications(1);
    try {
      return Optional.of(
          new Cached<>(context.callSource(call.plan.adapter.isLazy(), () -> subject.invoke(hits))));
    } catch (RuntimeException failure) {
      context.sourceFailed(failure);
      if (Failures.original(failure) instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      return Optional.empty();
    } finally {
      local.countVerifications(-1);
    }
  }

  private CompletableFuture<Function<VerifiedHit, @Nullable Cached<Object>>> valuesOf(
      Optional<Cached<Object>> result, ResultAdapter adapter) {
    LocalStore local = hits.get(0).store.local;
    local.countVerifications(1);
    return CompletableFuture.completedFuture(result)
        .thenCompose(given -> adapter.toFuture(given.orElseThrow().value(), context))
        .whenComplete(
            (value, failure) -> {
              local.countVerifications(-1);
              if (failure == null) {
                context.sourceSucceeded();
              } else if (result.isPresent()) {
                context.sourceFailed(failure);
              }
            })
        .thenApply(
            value ->
                subject.split(
                    hits, call.plan.adapter.isAsync() ? value : ObjectUtils.unwrapOptional(value)));
  }

  private CompletableFuture<Boolean> verify(Optional<Cached<Object>> first, ResultAdapter adapter) {
    return valuesOf(first, adapter)
        .thenCompose(
            values -> {
              for (VerifiedHit hit : hits) {
                hit.fresh = values.apply(hit);
                hit.judge();
              }
              return hits.stream().anyMatch(Verification::needsSecondRun)
                  ? confirm(adapter)
                  : CompletableFuture.completedFuture(true);
            });
  }

  private static boolean needsSecondRun(VerifiedHit hit) {
    return hit.verdict.isWrong() && hit.verdict != Verdict.MUTATED;
  }

  /**
   * Away from its call, the method may lack what it reads from its thread. Then an earlier run has
   * to do as proof that its result does not vary.
   */
  private CompletableFuture<Boolean> confirm(ResultAdapter adapter) {
    List<VerifiedHit> differing = hits.stream().filter(Verification::needsSecondRun).toList();
    if (Thread.currentThread() != caller || (!stable && call.hasMoved())) {
      differing.forEach(
          hit ->
              hit.verdict =
                  call.method.verifications.hasRepeatedAResult
                      ? hit.verdict
                      : hit.comparison.confirmByLastRun(hit.verdict, hit.freshValue()));
      return CompletableFuture.completedFuture(true);
    }
    requireNonNull(hits.get(0).store.verifier).charge();
    return valuesOf(invoke(), adapter)
        .handle(
            (again, failure) -> {
              for (VerifiedHit hit : differing) {
                Cached<Object> second = failure == null ? again.apply(hit) : hit.fresh;
                hit.verdict =
                    hit.comparison.repeats(hit.freshValue(), second == null ? null : second.value())
                        ? hit.verdict
                        : Verdict.VARYING;
              }
              return true;
            });
  }

  private boolean finish(boolean ran) {
    context.end();
    Failures ignored = new Failures();
    for (VerifiedHit hit : hits) {
      hit.verdict = ran ? hit.verdict : Verdict.UNKNOWN;
      if (hit.verdict.isWrong()) {
        ignored.attempt(() -> correct(hit));
      } else if (hit.answersWithFresh()) {
        // The entry stays, but a load that has made this call builds on the fresh value.
        ignored.attempt(() -> tagsOfFresh(hit));
      }
      ignored.attempt(hit::conclude);
    }
    call.method.verifications.add(hits.stream().map(hit -> hit.verdict).toList());
    return true;
  }

  /** Also passes them to the enclosing loads. */
  private ResultTags tagsOfFresh(VerifiedHit hit) {
    return ResultTags.of(call, context, subject.elementOf(hit), hit.freshValue());
  }

  private void correct(VerifiedHit hit) {
    boolean cacheable = false;
    List<String> tags = List.of();
    try {
      tags = tagsOfFresh(hit).namesOrThrow();
      cacheable = subject.accepts(hit);
    } finally {
      hit.correct(cacheable, tags);
    }
  }
}
