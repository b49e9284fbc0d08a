package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Terms;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.Use;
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
  private final Use use;

  TwoLevelCache(Member member, SharedFormat format, Use use) {
    super(member.name, member.core);
    this.member = member;
    this.shared = new SharedLevel(format, member.link);
    this.rules = new SharedRules(format, engine);
    this.use = use;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    ValueWrapper hit = super.get(key);
    if (hit != null) {
      return hit;
    }
    Miss<Object> miss = engine.openMiss(key);
    return copy(read(key).join(), miss);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<?> hit = super.retrieve(key);
    if (hit != null) {
      return hit;
    }
    Miss<Object> miss = engine.openMiss(key);
    return offWorker(read(key)).thenApply(read -> copy(read, miss));
  }

  /** A miss on a key that is still held is a call to refresh it, and that must reach the source. */
  private CompletableFuture<Optional<SharedLevel.Read>> read(Object key) {
    member.keys.learn(key);
    return shared.read(key, core.contains(key));
  }

  /** What follows may run the application's method, which must not occupy a Redis worker. */
  private <T> CompletableFuture<T> offWorker(CompletableFuture<T> call) {
    return call.isDone() ? call : call.thenApplyAsync(result -> result, member.link.threads);
  }

  /** Keeps a local copy of what was read, unless the key has been invalidated since the miss. */
  private static @Nullable ValueWrapper copy(Optional<SharedLevel.Read> read, Miss<Object> miss) {
    if (read.isEmpty() || !read.get().isHit()) {
      miss.abandon();
      return null;
    }
    miss.complete(loaded(miss, read.get().value(), read.get().deadline()));
    return new SimpleValueWrapper(read.get().value());
  }

  @Override
  protected @Nullable Object load(Object key, Callable<?> loader, Terms terms) throws Exception {
    Optional<SharedLevel.Read> read = read(key).join();
    if (read.isPresent() && read.get().isHit()) {
      return loaded(terms, read.get().value(), read.get().deadline());
    }
    Object value = loader.call();
    return loaded(terms, value, fill(key, value, read).join());
  }

  @Override
  protected CompletableFuture<?> loadAsync(
      Object key, Supplier<? extends CompletableFuture<?>> loader, Terms terms) {
    return offWorker(read(key))
        .thenCompose(
            read ->
                read.isPresent() && read.get().isHit()
                    ? CompletableFuture.completedFuture(
                        loaded(terms, read.get().value(), read.get().deadline()))
                    : loader
                        .get()
                        .thenCompose(
                            value ->
                                offWorker(fill(key, value, read))
                                    .thenApply(deadline -> loaded(terms, value, deadline))));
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
    if (miss.isEmpty() || !rules.canShare(value)) {
      return CompletableFuture.completedFuture(deadline);
    }
    return shared
        .write(
            key,
            value,
            deadline,
            SharedLevel.Condition.FILL,
            requireNonNull(miss.get().lease()),
            () -> {})
        .thenApply(written -> written.map(SharedLevel.Written::deadline).orElse(deadline));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    if (!use.isFill()) {
      var unused = write(key, value, SharedLevel.Condition.ALWAYS);
      return;
    }
    checkNull(value);
    Deadline deadline = rules.deadline(key, value);
    CompletableFuture<Optional<SharedLevel.Written>> sharing =
        rules.canShare(value) && !member.link.outbox.isDirty(member.name)
            ? shared.write(
                key, value, deadline, SharedLevel.Condition.FILL, SharedLevel.ANY_LEASE, () -> {})
            : CompletableFuture.completedFuture(Optional.empty());
    Miss<Object> local = engine.openMiss(key);
    local.completeAsWrite(loaded(local, value, deadline));
    // A refusal means that the key was evicted meanwhile, or that another instance's value came
    // first.
    Consumer<Optional<SharedLevel.Written>> giveWay =
        written ->
            written.filter(outcome -> !outcome.stored()).ifPresent(other -> core.remove(key));
    if (use == Use.FILL) {
      giveWay.accept(sharing.join());
    } else {
      var unused = offWorker(sharing).thenAccept(giveWay);
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    checkNull(value);
    // An entry that is there but cannot be read is replaced.
    for (int attempt = 0; ; attempt++) {
      ValueWrapper present = get(key);
      if (present != null) {
        return present;
      }
      if (!member.link.isUp() || !rules.canShare(value)) {
        present = super.putIfAbsent(key, value);
        if (present == null) {
          evictLater(key);
        }
        return present;
      }
      if (write(
          key,
          value,
          attempt < 2 ? SharedLevel.Condition.IF_ABSENT : SharedLevel.Condition.ALWAYS)) {
        return null;
      }
    }
  }

  /** Writes to both levels and tells the others. Returns false if the condition refused it. */
  private boolean write(Object key, @Nullable Object value, SharedLevel.Condition condition) {
    Miss<Object> local = engine.openMiss(key);
    Deadline deadline;
    Optional<SharedLevel.Written> written;
    try {
      checkNull(value);
      deadline = rules.deadline(key, value);
      written =
          rules.canShare(value) && use != Use.ASYNC_WRITE
              ? shared
                  .write(
                      key, value, deadline, condition, SharedLevel.ANY_LEASE, () -> evictLater(key))
                  .join()
              : Optional.empty();
    } catch (RuntimeException e) {
      // The value cannot be stored, but the old one is stale all the same.
      evictIfPresent(key);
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

  private void checkNull(@Nullable Object value) {
    if (!engine.accepts(value)) {
      throw nullNotAllowed(null);
    }
  }

  @Override
  public boolean evictIfPresent(Object key) {
    Optional<Boolean> deleted =
        use == Use.ASYNC_WRITE ? Optional.empty() : shared.evict(key).join();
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
