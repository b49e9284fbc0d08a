package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.ClusterSupport.Event;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.SecondLevel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;

/** Answers local misses from the second level, and shares what the method gives for the others. */
final class SharedFills implements SecondLevel {
  private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(2);

  /** A publisher takes its lease when it is made, and may never be subscribed to. */
  private static final long TIME_TO_BEGIN = TimeUnit.MILLISECONDS.toNanos(500);

  private final Member member;
  private final SharedLevel shared;
  private final SharedRules rules;
  private final long loadWait;

  /** The entries whose live lease is this instance's, which it must not wait for. */
  private final @Nullable TwoQCache<ByteBuffer, Boolean> loading;

  private final BiConsumer<Object, Boolean> evict;

  /** Takes what evicts an id everywhere, given whether the thread must not wait. */
  SharedFills(
      Member member,
      SharedLevel shared,
      SharedRules rules,
      Duration loadWait,
      BiConsumer<Object, Boolean> evict) {
    this.member = member;
    this.shared = shared;
    this.rules = rules;
    this.loadWait = loadWait.toNanos();
    this.evict = evict;
    loading =
        loadWait.isZero()
            ? null
            : TwoQCache.<ByteBuffer, Boolean>builder().ttl(Duration.ofMinutes(1)).build();
  }

  /** A refresh must reach the source, so it takes a lease and leaves the shared value aside. */
  @Override
  public CompletableFuture<@Nullable ValueWrapper> ask(Fill fill, boolean willLoad, boolean async) {
    if (!rules.local().isOn()) {
      return CompletableFuture.completedFuture(null);
    }
    Lookup lookup = new Lookup(fill, willLoad, async);
    if (fill.refresh) {
      return lookup.replace();
    }
    return lookup.read(willLoad ? lookup.nextIntent() : SharedLevel.Intent.LOOK);
  }

  /** Or the next miss would copy the old value back. */
  @Override
  public void refreshFoundNothing(Object id, boolean async) {
    evict.accept(id, async);
  }

  /** What follows may run the application's code, which must not occupy a Redis worker. */
  private <T> CompletableFuture<T> resume(CompletableFuture<T> call, boolean async) {
    if (!async) {
      return CompletableFuture.completedFuture(call.join());
    }
    return call.isDone() ? call : call.thenApplyAsync(result -> result, member.link.threads);
  }

  /** One miss. */
  private final class Lookup {
    private final Fill fill;
    private final boolean willLoad;
    private final boolean async;
    private final Object key;
    private final Scope scope;
    private final byte[] entry;
    private final long start = System.nanoTime();

    Lookup(Fill fill, boolean willLoad, boolean async) {
      this.fill = fill;
      this.willLoad = willLoad;
      this.async = async;
      key = Scoped.keyOf(fill.id);
      scope = member.scopeOf(fill.id);
      entry = rules.format().entry(scope, key);
    }

    private boolean isUsable() {
      return rules.local().isOn() && !member.isOwed(scope, entry);
    }

    CompletableFuture<@Nullable ValueWrapper> replace() {
      return willLoad
          ? read(SharedLevel.Intent.REPLACE)
          : CompletableFuture.completedFuture(missed(null));
    }

    CompletableFuture<@Nullable ValueWrapper> read(SharedLevel.Intent intent) {
      SharedLevel.Intent now = intent;
      while (true) {
        if (!isUsable()) {
          return CompletableFuture.completedFuture(missed(null));
        }
        CompletableFuture<Optional<SharedLevel.Read>> reading =
            resume(shared.read(entry, now), async);
        if (async) {
          return reading.thenCompose(read -> mustWait(intent, read) ? readLater() : answer(read));
        }
        if (!mustWait(now, reading.join())) {
          return answer(reading.join());
        }
        LockSupport.parkNanos(pause());
        now = Thread.currentThread().isInterrupted() ? SharedLevel.Intent.LOAD : nextIntent();
      }
    }

    private boolean mustWait(SharedLevel.Intent intent, Optional<SharedLevel.Read> read) {
      return intent == SharedLevel.Intent.WAIT && read.orElse(null) instanceof SharedLevel.Nothing;
    }

    /** It looks often at first, so that the wait adds about a quarter to the other's load. */
    private long pause() {
      long waited = System.nanoTime() - start;
      return Math.min(loadWait - waited, Math.min(LONGEST_PAUSE, SHORTEST_PAUSE + waited / 4));
    }

    private SharedLevel.Intent nextIntent() {
      return loading != null
              && !loading.contains(ByteBuffer.wrap(entry))
              && System.nanoTime() - start < loadWait
          ? SharedLevel.Intent.WAIT
          : SharedLevel.Intent.LOAD;
    }

    private CompletableFuture<@Nullable ValueWrapper> readLater() {
      CompletableFuture<Boolean> paused =
          new CompletableFuture<Boolean>().completeOnTimeout(true, pause(), TimeUnit.NANOSECONDS);
      return resume(paused, true).thenCompose(unused -> read(nextIntent()));
    }

    private CompletableFuture<@Nullable ValueWrapper> answer(Optional<SharedLevel.Read> read) {
      if (!(read.orElse(null) instanceof SharedLevel.Value found)) {
        read.ifPresent(unused -> count(Event.SHARED_MISS));
        return CompletableFuture.completedFuture(
            missed(read.orElse(null) instanceof SharedLevel.Lease lease ? lease.token() : null));
      }
      Object value;
      try {
        value = rules.format().parse(found.bytes());
      } catch (RuntimeException e) {
        // Most likely another version of the application wrote it. The fill will replace it.
        count(Event.ERROR);
        return replace();
      }
      count(Event.SHARED_HIT);
      Deadline own = rules.localDeadline(key, value);
      if (own.nanos() < found.deadline().nanos() - TimeUnit.MILLISECONDS.toNanos(1)) {
        // Its writer had a longer ttl or none, and the local copies would renew it for good.
        shared.limit(entry, own);
      }
      fill.miss.expireWithin(found.deadline()::remaining);
      fill.miss.complete(value);
      return CompletableFuture.completedFuture(new SimpleValueWrapper(value));
    }

    private void count(Event event) {
      member.link.status.counter(event).increment();
    }

    private @Nullable ValueWrapper missed(@Nullable String lease) {
      fill.storeWith(value -> store(value, lease));
      if (lease != null
          && loading != null
          && loading.putIfAbsent(ByteBuffer.wrap(entry), true) == null) {
        lead(loading);
      }
      return null;
    }

    private void lead(TwoQCache<ByteBuffer, Boolean> leases) {
      fill.whenOver(
          stored -> {
            leases.remove(ByteBuffer.wrap(entry));
            if (!stored || !isUsable()) {
              shared.stepDown(entry);
            }
          });
      if (async) {
        var unused =
            member.link.timer.schedule(
                fill::giveUpUnlessBegun, TIME_TO_BEGIN, TimeUnit.NANOSECONDS);
      }
    }

    /** Stores the result of the miss, and shares it under the miss's lease. */
    private void store(@Nullable Object value, @Nullable String lease) {
      Deadline deadline = rules.deadline(key, value);
      CompletableFuture<Optional<Boolean>> sharing =
          lease != null && isUsable()
              ? shared.write(
                  entry,
                  rules.format().value(value),
                  deadline,
                  SharedLevel.Condition.FILL,
                  lease,
                  () -> {})
              : CompletableFuture.completedFuture(Optional.empty());
      fill.miss.expireWithin(deadline::remaining);
      fill.miss.complete(value);
      // A refusal means that the key was evicted meanwhile, or that another value came first.
      var unused =
          resume(sharing, fill.async)
              .thenAccept(
                  stored ->
                      stored.filter(yes -> !yes).ifPresent(no -> member.core.remove(fill.id)));
    }
  }
}
