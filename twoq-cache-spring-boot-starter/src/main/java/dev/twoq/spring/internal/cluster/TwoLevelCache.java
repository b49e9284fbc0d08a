package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.engine.ShortLived;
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
    this.rules = SharedRules.of(format, member.core);
    this.use = use;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    ValueWrapper hit = super.get(key);
    if (hit != null) {
      return hit;
    }
    long stamp = member.stamp(key);
    return copy(key, read(key).join(), stamp);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<?> hit = super.retrieve(key);
    if (hit != null) {
      return hit;
    }
    long stamp = member.stamp(key);
    return offWorker(read(key)).thenApply(read -> copy(key, read, stamp));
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

  private @Nullable ValueWrapper copy(Object key, Optional<SharedLevel.Read> read, long stamp) {
    return read.filter(SharedLevel.Read::isHit)
        .map(
            hit -> {
              keep(key, hit.value(), hit.deadline(), stamp);
              return new SimpleValueWrapper(hit.value());
            })
        .orElse(null);
  }

  /** Stores a local copy, unless the key has been invalidated since the stamp was taken. */
  private void keep(Object key, @Nullable Object value, Deadline deadline, long stamp) {
    if (member.stamp(key) == stamp && rules.canKeep(value, deadline)) {
      core.put(key, new ShortLived(value, deadline::remaining));
      if (member.stamp(key) == stamp) {
        return;
      }
    }
    core.remove(key);
  }

  @Override
  protected @Nullable Object load(Object key, Callable<?> loader) throws Exception {
    Optional<SharedLevel.Read> read = read(key).join();
    if (read.isPresent() && read.get().isHit()) {
      return loaded(key, read.get().value(), read.get().deadline());
    }
    Object value = loader.call();
    return loaded(key, value, fill(key, value, read).join());
  }

  @Override
  protected CompletableFuture<?> loadAsync(
      Object key, Supplier<? extends CompletableFuture<?>> loader) {
    return offWorker(read(key))
        .thenCompose(
            read ->
                read.isPresent() && read.get().isHit()
                    ? CompletableFuture.completedFuture(
                        loaded(key, read.get().value(), read.get().deadline()))
                    : loader
                        .get()
                        .thenCompose(
                            value ->
                                offWorker(fill(key, value, read))
                                    .thenApply(deadline -> loaded(key, value, deadline))));
  }

  /** Returns a load's result. If it must not be kept, removing the key fences the load itself. */
  private ShortLived loaded(Object key, @Nullable Object value, Deadline deadline) {
    if (!rules.canKeep(value, deadline)) {
      core.remove(key);
    }
    return new ShortLived(value, deadline::remaining);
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
    core.put(key, new ShortLived(value, deadline::remaining));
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
    long stamp = member.stamp(key);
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
      return false;
    }
    member.overtake(key);
    keep(key, value, deadline, stamp + 1);
    member.dropAliases(key);
    return true;
  }

  private void checkNull(@Nullable Object value) {
    if (!rules.local().accepts(value)) {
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
