package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tags.EntryTags;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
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

  final Engine<Object, Object> local;

  final LabelUse labels;

  SharedCache(Member member, SharedFormat format, TagExchange tags, LabelUse labels) {

    this.member = member;
    this.format = format;
    this.tags = tags;

    this.labels = labels;
    level = new SharedLevel(member.name, member.link.masters);
    local = Engine.of(member.core);
  }

  /** One key, by all its names. */
  final class Target {
    final Object key;
    final Scope scope;
    final byte[] entry;
    private final int repetitions = member.link.recent.repetitions();

    private Target(Object id) {
      key = Scoped.keyOf(id);
      scope = member.scopeOf(id);
      entry = format.entry(scope, key);
    }

    /** Tells whether Redis has nothing for it that is known to be old. */
    boolean isUsable() {
      return local.isOn() && !member.isOwed(scope, entry);
    }

    /** Follows a change that Redis has confirmed, though perhaps on a master since replaced. */
    void announce() {
      member.announce(scope, key, entry);
      if (repetitions != member.link.recent.repetitions()) {
        evictLater();
      }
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

  /** An entry to write, with its tags if it has any. */
  record Write(SharedLevel.Put put, @Nullable EntryTags tags) {
    List<String> names() {
      return tags == null ? List.of() : tags.names();
    }
  }

  /** Tells of each whether it was stored. There is no answer for one whose tags were refused. */
  CompletableFuture<List<Optional<Boolean>>> write(List<Write> writes, Runnable afterTimeout) {
    if (!labels.isInUse()) {
      return level.write(writes.stream().map(Write::put).toList(), afterTimeout);
    }
    return tags.shared
        .register(writes)
        .thenCompose(
            given -> {
              List<SharedLevel.Put> admitted =
                  IntStream.range(0, writes.size())
                      .boxed()
                      .flatMap(i -> given.get(i).map(writes.get(i).put::with).stream())
                      .toList();
              return level
                  .write(admitted, afterTimeout)
                  .thenApply(List::iterator)
                  .thenApply(
                      stored ->
                          given.stream()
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
