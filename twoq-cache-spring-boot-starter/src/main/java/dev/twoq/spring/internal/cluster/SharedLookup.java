package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import dev.twoq.spring.internal.remote.RemoteLookupResult;
import dev.twoq.spring.internal.remote.RemoteMiss;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Looks some misses of one call up together, in rounds, until it has an answer to give. */
final class SharedLookup {
  private final SharedCache cache;
  private final LoadWait loadWait;
  private final boolean willLoad;
  private final boolean async;
  private final List<Wanted> all;

  /**
   * Taken before any read, so that a tag evicted from here on keeps what was read out of the local
   * cache.
   */
  private final long began = TagEvictionClock.now();

  private boolean asked;

  /** One miss. */
  private static final class Wanted {
    final RemoteMiss fill;
    final SharedCache.Target target;

    /**
     * Whether to take a lease and leave the shared value aside. A refresh must, to reach the
     * source.
     */
    boolean replaces;

    RemoteLookupResult answer = RemoteLookupResult.BUSY;
    @Nullable String lease;

    Wanted(RemoteMiss fill, SharedCache.Target target) {
      this.fill = fill;
      this.target = target;
      replaces = fill.needsSource();
    }
  }

  /** A value in Redis, with its label if it has one. */
  private record Offer(Wanted wanted, SharedLevel.Value value, @Nullable Label label) {}

  SharedLookup(
      SharedCache cache,
      LoadWait loadWait,
      List<? extends RemoteMiss> fills,
      boolean willLoad,
      boolean async) {
    this.cache = cache;
    this.loadWait = loadWait;
    this.willLoad = willLoad;
    this.async = async;
    all = fills.stream().map(fill -> new Wanted(fill, cache.target(fill.id()))).toList();
  }

  /**
   * It loops while the rounds end at once, as a blocking caller's do, so that a long wait needs no
   * stack.
   */
  CompletableFuture<List<RemoteLookupResult>> run() {
    while (true) {
      List<Wanted> open = open();
      boolean anyToReplace = open.stream().anyMatch(wanted -> wanted.replaces);
      boolean anyToLoad =
          all.stream().anyMatch(wanted -> wanted.answer.kind() == RemoteLookupResult.Kind.MISS);
      // Waiting with a lease in hand could be waiting for an instance that waits for that lease.
      if (open.isEmpty() || (asked && anyToLoad && !anyToReplace)) {
        return CompletableFuture.completedFuture(end());
      }
      CompletableFuture<?> round =
          (asked && !anyToReplace ? pause(open.get(0)) : CompletableFuture.completedFuture(true))
              .thenCompose(done -> read(open));
      if (async && !round.isDone()) {
        return round.thenCompose(done -> run());
      }
      Futures.join(round);
    }
  }

  private List<Wanted> open() {
    return all.stream()
        .filter(wanted -> wanted.answer.kind() == RemoteLookupResult.Kind.BUSY)
        .toList();
  }

  private CompletableFuture<Boolean> pause(Wanted first) {
    long nanos = loadWait.pause(first.fill);
    if (async) {
      return cache.resume(
          new CompletableFuture<Boolean>().completeOnTimeout(true, nanos, TimeUnit.NANOSECONDS),
          true);
    }
    LockSupport.parkNanos(nanos);
    return CompletableFuture.completedFuture(true);
  }

  private CompletableFuture<Void> read(List<Wanted> open) {
    List<Wanted> reading = new ArrayList<>();
    List<SharedLevel.Get> gets = new ArrayList<>();
    for (Wanted wanted : open) {
      if (wanted.target.isUsable() && (willLoad || !wanted.replaces)) {
        reading.add(wanted);
        gets.add(new SharedLevel.Get(wanted.target.entry, intentOf(wanted)));
      } else {
        wanted.answer = RemoteLookupResult.MISS;
      }
    }
    asked = true;
    return cache
        .resume(cache.level.read(gets), async)
        .thenCompose(
            reads -> {
              List<Offer> offers = new ArrayList<>();
              for (int i = 0; i < reading.size(); i++) {
                sort(reading.get(i), gets.get(i).intent(), reads.get(i).orElse(null), offers);
              }
              return confirm(offers);
            });
  }

  private SharedLevel.Intent intentOf(Wanted wanted) {
    if (wanted.replaces || !willLoad) {
      return wanted.replaces ? SharedLevel.Intent.REPLACE : SharedLevel.Intent.LOOK;
    }
    return loadWait.allows(wanted.fill, wanted.target.entry)
            && (async || !Thread.currentThread().isInterrupted())
        ? SharedLevel.Intent.WAIT
        : SharedLevel.Intent.LOAD;
  }

  private void sort(
      Wanted wanted,
      SharedLevel.Intent intent,
      SharedLevel.@Nullable Read read,
      List<Offer> offers) {
    if (read instanceof SharedLevel.Value value) {
      Label label = value.label().length == 0 ? null : Label.decode(value.label());

      wanted.replaces =
          label == null
              ? value.label().length > 0 || !cache.labels.allowsNone()
              : cache.tags.anyOwed(label.tags());
      if (!wanted.replaces) {
        offers.add(new Offer(wanted, value, label));
      }
    } else if (intent != SharedLevel.Intent.WAIT || !(read instanceof SharedLevel.Nothing)) {
      if (read != null) {
        count(Event.SHARED_MISS);
      }
      wanted.answer = RemoteLookupResult.MISS;
      wanted.lease = read instanceof SharedLevel.Lease lease ? lease.token() : null;
    }
  }

  private CompletableFuture<Void> confirm(List<Offer> offers) {
    List<Label> labels = offers.stream().map(Offer::label).filter(Objects::nonNull).toList();
    if (!labels.isEmpty()) {
      cache.labels.seen();
    }
    return cache
        .resume(cache.tags.shared.confirm(labels), async)
        .thenAccept(
            confirmed -> {
              Iterator<Boolean> valid = confirmed.iterator();
              List<EntryScript.Item> limits = new ArrayList<>();
              for (Offer offer : offers) {
                offer.wanted.replaces =
                    !((offer.label == null || valid.next()) && take(offer, limits));
              }
              cache.level.shorten(limits);
            });
  }

  /** Copies a value into the local cache, unless it cannot be read. */
  private boolean take(Offer offer, List<EntryScript.Item> limits) {
    Object value;
    try {
      value = cache.format.parse(offer.value.bytes());
    } catch (RuntimeException e) {
      // Most likely another version of the application wrote it. The fill will replace it.
      count(Event.ERROR);
      return false;
    }
    count(Event.SHARED_HIT);
    Wanted wanted = offer.wanted;
    Deadline own = wanted.target.localDeadline(value);
    if (own.nanos() < offer.value.deadline().nanos() - TimeUnit.MILLISECONDS.toNanos(1)) {
      // Its writer had a longer ttl or none, and the local copies would renew it for good.
      limits.add(SharedLevel.limit(wanted.target.entry, own));
    }
    if (offer.label == null || !offer.label.endless()) {
      wanted.fill.claim().expireWithin(offer.value.deadline()::remaining);
    }
    LocalStore local = cache.member.entries.local;
    List<String> tags = offer.label == null ? List.of() : offer.label.tags();
    if (!tags.isEmpty()) {
      local.expectTags();
    }
    wanted
        .fill
        .claim()
        .complete(
            value,
            tags.isEmpty()
                ? null
                : new EntryTags(tags, began, ChangeHistory.UNDATED, local.manager));
    wanted.answer = new RemoteLookupResult(RemoteLookupResult.Kind.HIT, value);
    return true;
  }

  private void count(Event event) {
    cache.member.link.status.counter(event).increment();
  }

  private List<RemoteLookupResult> end() {
    SharedResults results = new SharedResults(cache, loadWait, async);
    for (Wanted wanted : all) {
      if (wanted.answer.kind() == RemoteLookupResult.Kind.MISS) {
        results.expect(wanted.fill, wanted.target, wanted.lease);
      }
    }
    return all.stream().map(wanted -> wanted.answer).toList();
  }
}
