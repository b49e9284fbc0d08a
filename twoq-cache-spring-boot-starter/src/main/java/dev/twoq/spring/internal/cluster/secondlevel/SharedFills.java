package dev.twoq.spring.internal.cluster.secondlevel;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.remote.RemoteLookupResult;
import dev.twoq.spring.internal.remote.RemoteMiss;
import dev.twoq.spring.internal.remote.SecondLevel;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Answers local misses from the second level, and shares what the method gives for the others. */
public final class SharedFills implements SecondLevel {
  private final SharedCache cache;
  private final LoadWait loadWait;

  public SharedFills(SharedCache cache, Duration loadWait) {
    this.cache = cache;
    this.loadWait = new LoadWait(loadWait);
  }

  @Override
  public CompletableFuture<List<RemoteLookupResult>> ask(
      List<? extends RemoteMiss> misses, boolean willLoad, Waiting waiting) {
    try {
      return cache.local().engine.isOn()
          ? new SharedLookup(cache, loadWait, misses, willLoad, waiting).run()
          : CompletableFuture.completedFuture(
              Collections.nCopies(misses.size(), RemoteLookupResult.MISS));
    } catch (RuntimeException hasNoSharedName) {
      // No other instance could evict such a key, so it is not cached here either.
      misses.forEach(miss -> miss.storeWith((value, tags) -> miss.claim().reject()));
      throw hasNoSharedName;
    }
  }

  @Override
  public Object roundTrip(Object value) {
    return requireNonNull(cache.format().parse(cache.format().value(value)));
  }

  @Override
  public void expectTags() {
    cache.tagRecords().expect(cache.local().core::clear);
  }
}
