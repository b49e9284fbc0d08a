package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import dev.twoq.spring.internal.remote.RemoteLookupResult;
import dev.twoq.spring.internal.remote.RemoteMiss;
import dev.twoq.spring.internal.remote.SecondLevel;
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
  private final boolean putsAsync;
  private final List<Request> all;

  /**
   * Taken before any read, so that a tag evicted from here on keeps what was read out of the local
   * cache.
   */
  private final long began = TagEvictionClock.now();

  private boolean asked;

  /** One miss. */
  private static final class Request {
    final RemoteMiss fill;
    final SharedCache.Target target;

    /**
     * Whether to take a lease and leave the shared value aside. A refresh must, to reach the
     * source.
     */
    boolean replaces;

    RemoteLookupResult answer = RemoteLookupResult.BUSY;
    @Nullable String lease;
    boolean unreadable;

    Request(RemoteMiss fill, SharedCache.Target target) {
      this.fill = fill;
      this.target = target;
      replaces = fill.needsSource();
    }
  }

  /** A value in Redis, with its label if it has one. */
  private record Offer(Request request, SharedStore.Value value, @Nullable EntryTagRecord label) {}

  SharedLookup(
      SharedCache cache,
      LoadWait loadWait,
      List<? extends RemoteMiss> fills,
      boolean willLoad,
      SecondLevel.Waiting waiting) {
    this.cache = cache;
    this.loadWait = loadWait;
    this.willLoad = willLoad;
    async = waiting == SecondLevel.Waiting.NEITHER;
    putsAsync = waiting != SecondLevel.Waiting.LOOK_UP_AND_PUT;
    all = fills.stream().map(fill -> new Request(fill, cache.target(fill.id()))).toList();
  }

  /**
   * It loops while the rounds end at once, as a blocking caller's do, so that a long wait needs no
   * stack.
   */
  CompletableFuture<List<RemoteLookupResult>> run() {
    while (true) {
      List<Request> open = open();
      boolean anyToReplace = open.stream().anyMatch(request -> request.replaces);
      boolean anyToLoad =
          all.stream().anyMatch(request -> request.answer.kind() == RemoteLookupResult.Kind.MISS);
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

  private List<Request> open() {
    return all.stream()
        .filter(request -> request.answer.kind() == RemoteLookupResult.Kind.BUSY)
        .toList();
  }

  private CompletableFuture<Boolean> pause(Request first) {
    long nanos = loadWait.pause(first.fill);
    if (async) {
      return cache.resume(
          new CompletableFuture<Boolean>().completeOnTimeout(true, nanos, TimeUnit.NANOSECONDS),
          true);
    }
    LockSupport.parkNanos(nanos);
    return CompletableFuture.completedFuture(true);
  }

  private CompletableFuture<Void> read(List<Request> open) {
    List<Request> reading = new ArrayList<>();
    List<SharedStore.Get> gets = new ArrayList<>();
    for (Request request : open) {
      if (request.target.isUsable() && (willLoad || !request.replaces)) {
        reading.add(request);
        gets.add(new SharedStore.Get(request.target.entry, intentOf(request)));
      } else {
        request.answer = RemoteLookupResult.MISS;
      }
    }
    asked = true;
    return cache
        .resume(cache.store().read(gets), async)
        .thenCompose(
            reads -> {
              List<Offer> offers = new ArrayList<>();
              for (int i = 0; i < reading.size(); i++) {
                sort(reading.get(i), gets.get(i).intent(), reads.get(i).orElse(null), offers);
              }
              return confirm(offers);
            });
  }

  private SharedStore.Intent intentOf(Request request) {
    if (request.replaces || !willLoad) {
      return request.replaces ? SharedStore.Intent.REPLACE : SharedStore.Intent.LOOK;
    }
    return loadWait.allows(request.fill, request.target.entry)
            && (async || !Thread.currentThread().isInterrupted())
        ? SharedStore.Intent.WAIT
        : SharedStore.Intent.LOAD;
  }

  private void sort(
      Request request,
      SharedStore.Intent intent,
      SharedStore.@Nullable Read read,
      List<Offer> offers) {
    if (read instanceof SharedStore.Value value) {
      EntryTagRecord label =
          value.label().length == 0 ? null : EntryTagRecord.decode(value.label());

      request.replaces =
          label == null
              ? value.label().length > 0 || !cache.tagRecords().allowsNone()
              : cache.tags().anyPending(label.tags());
      if (!request.replaces) {
        offers.add(new Offer(request, value, label));
      }
    } else if (intent != SharedStore.Intent.WAIT || !(read instanceof SharedStore.Nothing)) {
      if (read != null) {
        count(Event.SHARED_MISS);
      }
      request.answer = RemoteLookupResult.MISS;
      request.lease = read instanceof SharedStore.Lease lease ? lease.token() : null;
    }
  }

  private CompletableFuture<Void> confirm(List<Offer> offers) {
    List<EntryTagRecord> labels =
        offers.stream().map(Offer::label).filter(Objects::nonNull).toList();
    if (!labels.isEmpty()) {
      cache.tagRecords().seen();
    }
    return cache
        .resume(cache.tags().index().confirm(labels), async)
        .thenAccept(
            confirmed -> {
              Iterator<Boolean> valid = confirmed.iterator();
              List<SharedStore.Limit> limits = new ArrayList<>();
              for (Offer offer : offers) {
                offer.request.replaces =
                    !((offer.label == null || valid.next()) && take(offer, limits));
              }
              cache.store().limit(limits);
            });
  }

  /** Copies a value into the local cache, unless it cannot be read. */
  private boolean take(Offer offer, List<SharedStore.Limit> limits) {
    Cached<Object> read = cache.read(offer.value.bytes(), offer.request.fill);
    if (read == null) {
      // Another version of the application may have written it. The fill will replace it.
      offer.request.unreadable = true;
      count(Event.ERROR);
      return false;
    }
    Object value = read.value();
    count(Event.SHARED_HIT);
    Request request = offer.request;
    Deadline own = request.target.localDeadline(value);
    if (own.nanos() < offer.value.deadline().nanos() - TimeUnit.MILLISECONDS.toNanos(1)) {
      // Its writer had a longer ttl or none, and the local copies would renew it for good.
      limits.add(new SharedStore.Limit(request.target.entry, own));
    }
    if (offer.label == null || !offer.label.endless()) {
      request.fill.claim().expireWithin(offer.value.deadline()::remaining);
    }
    LocalStore local = cache.local();
    List<String> tags = offer.label == null ? List.of() : offer.label.tags();
    if (!tags.isEmpty()) {
      local.expectTags();
    }
    request
        .fill
        .claim()
        .complete(
            value,
            tags.isEmpty()
                ? null
                : new EntryTags(tags, began, ChangeHistory.UNDATED, local.manager));
    request.answer = new RemoteLookupResult(RemoteLookupResult.Kind.HIT, value);
    return true;
  }

  private void count(Event event) {
    cache.status().counter(event).increment();
  }

  private List<RemoteLookupResult> end() {
    SharedResults results = new SharedResults(cache, loadWait, putsAsync);
    for (Request request : all) {
      if (request.answer.kind() == RemoteLookupResult.Kind.MISS) {
        results.expect(request.fill, request.target, request.lease, request.unreadable);
      }
    }
    return all.stream().map(request -> request.answer).toList();
  }
}
