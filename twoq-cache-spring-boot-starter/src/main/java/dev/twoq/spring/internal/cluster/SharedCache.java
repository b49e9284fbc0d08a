package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.EvictedTags;
import dev.twoq.spring.internal.cache.Futures;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one cache with a second level, and what its settings and Spring's Redis settings
 * together say.
 */
final class SharedCache {
  final Member member;
  final SharedFormat format;
  final SharedLevel level;
  final TagExchange tags;
  final EvictedTags evictedTags;
  final Engine<Object, Object> local;

  /** Set once this instance has seen an entry with tags. */
  final AtomicBoolean labelled;

  SharedCache(
      Member member,
      SharedFormat format,
      TagExchange tags,
      EvictedTags evictedTags,
      AtomicBoolean labelled) {
    this.member = member;
    this.format = format;
    this.tags = tags;
    this.evictedTags = evictedTags;
    this.labelled = labelled;
    level = new SharedLevel(member.name, member.link.masters);
    local = Engine.of(member.core);
  }

  /** One key, by all its names. */
  final class Target {
    final Object key;
    final Scope scope;
    final byte[] entry;

    private Target(Object id) {
      key = Scoped.keyOf(id);
      scope = member.scopeOf(id);
      entry = format.entry(scope, key);
    }

    /** Tells whether Redis has nothing for it that is known to be old. */
    boolean isUsable() {
      return local.isOn() && !member.isOwed(scope, entry);
    }

    void announce() {
      member.announce(scope, key, entry);
    }

    void evictLater() {
      var unused = member.owe(scope, key, entry);
    }

    /** Returns the deadline that the local settings give a value written now. */
    Deadline localDeadline(@Nullable Object value) {
      return new Deadline(System.nanoTime(), local.lifetime(key, value));
    }

    /** Returns the sooner of the two settings' deadlines. */
    Deadline deadline(@Nullable Object value) {
      Duration springs = format.ttl(key, value);
      Deadline own = localDeadline(value);
      return springs == null
          ? own
          : new Deadline(own.start(), Math.min(own.nanos(), TimeUnit.NANOSECONDS.convert(springs)));
    }
  }

  /** Throws for a key that has no text. */
  Target target(Object id) {
    return new Target(id);
  }

  /**
   * Writes entries that have these tags, and tells of each whether it was stored. There is no
   * answer for one whose tags were refused.
   *
   * @param since what {@link SharedTags#now} said before they were loaded, if it did
   */
  CompletableFuture<List<Optional<Boolean>>> writeTagged(
      List<SharedLevel.Put> puts,
      List<List<String>> names,
      @Nullable String since,
      Runnable afterTimeout) {
    if (since == null || puts.isEmpty()) {
      return CompletableFuture.completedFuture(Collections.nCopies(puts.size(), Optional.empty()));
    }
    labelled.set(true);
    List<SharedTags.Candidate> candidates =
        IntStream.range(0, puts.size())
            .mapToObj(
                i ->
                    new SharedTags.Candidate(
                        puts.get(i).entry(), puts.get(i).deadline(), names.get(i)))
            .toList();
    return tags.shared
        .register(candidates, since)
        .thenCompose(
            labels -> {
              List<SharedLevel.Put> admitted =
                  IntStream.range(0, puts.size())
                      .boxed()
                      .flatMap(i -> labels.get(i).map(puts.get(i)::with).stream())
                      .toList();
              return level
                  .write(admitted, afterTimeout)
                  .thenApply(List::iterator)
                  .thenApply(
                      stored ->
                          labels.stream()
                              .map(label -> label.flatMap(unused -> stored.next()))
                              .toList());
            });
  }

  /** What follows may run the application's code, which must not occupy a Redis worker. */
  <T> CompletableFuture<T> resume(CompletableFuture<T> call, boolean async) {
    if (!async) {
      return CompletableFuture.completedFuture(Futures.join(call));
    }
    return call.isDone() ? call : call.thenApplyAsync(result -> result, member.link.threads);
  }
}
