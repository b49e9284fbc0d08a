package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Terms;
import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.LocalCache;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * A local cache in front of a {@link SharedLevel}. A change goes to the second level first, then to
 * the local cache and the other instances, so that whoever reloads finds the new state.
 */
final class TwoLevelCache extends LocalCache {
  private final Member member;
  private final SharedLevel shared;
  private final SharedRules rules;

  TwoLevelCache(Member member, SharedFormat format, CallOptions options) {
    super(member.name, member.core, options);
    this.member = member;
    this.shared = new SharedLevel(format, member.link);
    this.rules = new SharedRules(format, engine);
  }

  @Override
  protected void aboutToLoad(Object key) {
    member.keys.learn(key);
  }

  @Override
  protected boolean hasSecondLevel() {
    return true;
  }

  /** A refresh must reach the source, so it takes a lease and leaves the shared value aside. */
  @Override
  protected CompletableFuture<@Nullable ValueWrapper> askSecondLevel(Fill fill) {
    CompletableFuture<Optional<SharedLevel.Read>> reading = shared.read(fill.key, fill.refresh);
    // The local copy may run the application's weigher and listener.
    return (fill.async ? forCaller(reading) : reading).thenApply(read -> answer(fill, read));
  }

  private @Nullable ValueWrapper answer(Fill fill, Optional<SharedLevel.Read> read) {
    if (read.isEmpty() || !read.get().isHit()) {
      fill.storeWith(value -> store(fill, value, read));
      return null;
    }
    fill.miss.complete(loaded(fill.miss, read.get().value(), read.get().deadline()));
    return new SimpleValueWrapper(read.get().value());
  }

  /** Stores the result of a miss, and shares it under that miss's lease. */
  private void store(Fill fill, @Nullable Object value, Optional<SharedLevel.Read> miss) {
    dropIfOutdated(fill.key, fill.refresh, value, fill.async);
    Deadline deadline = rules.deadline(fill.key, value);
    CompletableFuture<Optional<SharedLevel.Written>> sharing =
        share(fill.key, value, deadline, miss);
    fill.miss.complete(loaded(fill.miss, value, deadline));
    // A refusal means that the key was evicted meanwhile, or that another value came first.
    Consumer<Optional<SharedLevel.Written>> giveWay =
        written ->
            written.filter(outcome -> !outcome.stored()).ifPresent(other -> core.remove(fill.key));
    if (fill.async) {
      var unused = forCaller(sharing).thenAccept(giveWay);
    } else {
      giveWay.accept(sharing.join());
    }
  }

  private CompletableFuture<Optional<SharedLevel.Written>> share(
      Object key, @Nullable Object value, Deadline deadline, Optional<SharedLevel.Read> miss) {
    String lease = miss.map(SharedLevel.Read::lease).orElse(null);
    return lease == null || !rules.canShare(value) || member.link.outbox.isDirty(member.name)
        ? CompletableFuture.completedFuture(Optional.empty())
        : shared.write(key, value, deadline, SharedLevel.Condition.FILL, lease, () -> {});
  }

  /** Or the next miss would copy the old value back. */
  @Override
  protected void refreshFoundNothing(Object key, boolean async) {
    remove(key, async);
  }

  /** A refreshed value that cannot be shared outdates the shared one all the same. */
  private void dropIfOutdated(Object key, boolean refresh, @Nullable Object value, boolean async) {
    if (refresh && !rules.canShare(value)) {
      refreshFoundNothing(key, async);
    }
  }

  /** What follows may run the application's method, which must not occupy a Redis worker. */
  @Override
  protected <T extends @Nullable Object> CompletableFuture<T> forCaller(CompletableFuture<T> call) {
    return call.isDone() ? call : call.thenApplyAsync(result -> result, member.link.threads);
  }

  @Override
  protected @Nullable Object fetch(Object key, boolean refresh, Callable<?> loader, Terms terms)
      throws Exception {
    Optional<SharedLevel.Read> read = shared.read(key, refresh).join();
    if (read.isPresent() && read.get().isHit()) {
      return loaded(terms, read.get().value(), read.get().deadline());
    }
    Object value = loader.call();
    dropIfOutdated(key, refresh, value, false);
    return loaded(terms, value, fill(key, value, read).join());
  }

  @Override
  protected CompletableFuture<?> fetchAsync(
      Object key, boolean refresh, Supplier<? extends CompletableFuture<?>> loader, Terms terms) {
    return forCaller(shared.read(key, refresh))
        .thenCompose(
            read ->
                read.isPresent() && read.get().isHit()
                    ? CompletableFuture.completedFuture(
                        loaded(terms, read.get().value(), read.get().deadline()))
                    : loader
                        .get()
                        .thenCompose(
                            value -> {
                              dropIfOutdated(key, refresh, value, true);
                              return forCaller(fill(key, value, read))
                                  .thenApply(deadline -> loaded(terms, value, deadline));
                            }));
  }

  /** Returns a value, and sees to it that the local copy does not outlive the shared one. */
  private static @Nullable Object loaded(Terms terms, @Nullable Object value, Deadline deadline) {
    terms.expireWithin(deadline::remaining);
    return value;
  }

  /** Shares a loaded value under the lease of its miss, and returns the shared entry's deadline. */
  private CompletableFuture<Deadline> fill(
      Object key, @Nullable Object value, Optional<SharedLevel.Read> miss) {
    Deadline deadline = rules.deadline(key, value);
    return share(key, value, deadline, miss)
        .thenApply(written -> written.map(SharedLevel.Written::deadline).orElse(deadline));
  }

  @Override
  protected void write(Object key, @Nullable Object value, boolean async) {
    write(key, value, SharedLevel.Condition.ALWAYS, async);
  }

  @Override
  protected @Nullable ValueWrapper writeIfAbsent(Object key, @Nullable Object value) {
    checkNull(value);
    // An entry that is there but cannot be read is replaced.
    for (int attempt = 0; ; attempt++) {
      ValueWrapper present = get(key);
      if (present != null) {
        return present;
      }
      if (!member.link.isUp() || !rules.canShare(value)) {
        present = super.writeIfAbsent(key, value);
        if (present == null) {
          evictLater(key);
        }
        return present;
      }
      if (write(
          key,
          value,
          attempt < 2 ? SharedLevel.Condition.IF_ABSENT : SharedLevel.Condition.ALWAYS,
          false)) {
        return null;
      }
    }
  }

  /** Writes to both levels and tells the others. Returns false if the condition refused it. */
  private boolean write(
      Object key, @Nullable Object value, SharedLevel.Condition condition, boolean async) {
    Miss<Object> local = engine.openMiss(key, false);
    Deadline deadline;
    Optional<SharedLevel.Written> written;
    try {
      checkNull(value);
      deadline = rules.deadline(key, value);
      written =
          rules.canShare(value) && !async
              ? shared.write(key, value, deadline, condition, "", () -> evictLater(key)).join()
              : Optional.empty();
    } catch (RuntimeException e) {
      // The value cannot be stored, but the old one is stale all the same.
      remove(key, async);
      throw e;
    }
    if (written.isEmpty()) {
      evictLater(key);
    } else if (written.get().stored()) {
      member.announce(key, null, null);
    } else {
      local.abandon();
      return false;
    }
    local.completeAsWrite(loaded(local, value, deadline));
    member.dropAliases(key);
    return true;
  }

  @Override
  protected boolean remove(Object key, boolean async) {
    Optional<Boolean> deleted = async ? Optional.empty() : shared.evict(key).join();
    if (deleted.isPresent()) {
      member.announce(key, null, null);
    } else {
      evictLater(key);
    }
    return member.drop(key) || deleted.orElse(false);
  }

  private void evictLater(Object key) {
    member.announce(key, shared, rules.format().key(key));
  }

  /**
   * The second level is cleared in the background, and this instance does not read it meanwhile.
   */
  @Override
  public boolean invalidate() {
    member.announceClear(shared);
    return member.dropAll();
  }
}
