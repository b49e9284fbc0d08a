package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.LocalEntries;
import dev.twoq.spring.internal.remote.RemoteMiss;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.Futures;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one cache with a second level.
 *
 * @param continuations the threads on which asynchronous callers go on
 */
public record SharedCache(
    LocalEntries entries,
    SharedInvalidations peers,
    SharedFormat format,
    SharedStore store,
    SharedTags tags,
    TagRecordUse tagRecords,
    ClusterStatus status,
    Executor continuations) {
  LocalStore local() {
    return entries.local;
  }

  /** One key, by all its names. */
  final class Target {
    final Object key;
    final CacheScope scope;
    final byte[] entry;
    private final int repetitions = peers.repetitions();

    private Target(Object id) {
      key = Scoped.keyOf(id);
      scope = new CacheScope(local().name, local().namespaceOf(id));
      entry = format.entry(scope, key);
    }

    /** Tells whether the store has nothing for it that is known to be old. */
    boolean isUsable() {
      return local().engine.isOn() && !peers.isPending(scope, entry);
    }

    /** Follows a change that the store has confirmed, though perhaps on a server since replaced. */
    void announce() {
      peers.announce(scope, key, entry);
      if (repetitions != peers.repetitions()) {
        evictLater();
      }
    }

    void evictLater() {
      var unused = peers.deleteLater(scope, key, entry);
    }

    /** Returns the deadline that the local settings give a value written now. */
    Deadline localDeadline(@Nullable Object value) {
      return new Deadline(System.nanoTime(), local().engine.lifetime(key, value));
    }

    /** Returns the sooner of that and the format's own. */
    Deadline deadline(@Nullable Object value) {
      Duration formats = format.ttl(key, value);
      Deadline own = localDeadline(value);
      return formats == null
          ? own
          : new Deadline(own.start(), Math.min(own.nanos(), TimeUnit.NANOSECONDS.convert(formats)));
    }
  }

  /**
   * Returns null if the bytes cannot be read, or give a value of a type that the miss's caller
   * cannot use.
   */
  @Nullable Cached<Object> read(byte[] bytes, RemoteMiss miss) {
    try {
      Object value = format.parse(bytes);
      return miss.canUse(value) ? new Cached<>(value) : null;
    } catch (RuntimeException unreadable) {
      return null;
    }
  }

  /** Throws for a key that has no text. */
  Target target(Object id) {
    return new Target(id);
  }

  /** Tells of each whether it was stored. There is no answer for one whose tags were refused. */
  CompletableFuture<List<Optional<Boolean>>> write(
      List<SharedTagIndex.Write> writes, Runnable afterTimeout) {
    if (!tagRecords.isInUse()) {
      return store.write(writes.stream().map(SharedTagIndex.Write::put).toList(), afterTimeout);
    }
    return tags.index()
        .register(writes)
        .thenCompose(
            given -> {
              List<SharedStore.Put> admitted =
                  IntStream.range(0, writes.size())
                      .boxed()
                      .flatMap(i -> given.get(i).map(writes.get(i).put()::with).stream())
                      .toList();
              return store
                  .write(admitted, afterTimeout)
                  .thenApply(List::iterator)
                  .thenApply(
                      stored ->
                          given.stream()
                              .map(label -> label.flatMap(unused -> stored.next()))
                              .toList());
            });
  }

  /**
   * What follows may run the application's code, which must not occupy one of the store's workers.
   */
  <T> CompletableFuture<T> resume(CompletableFuture<T> call, boolean async) {
    if (!async) {
      return CompletableFuture.completedFuture(Futures.join(call));
    }
    return call.isDone() ? call : call.thenApplyAsync(result -> result, continuations);
  }
}
