package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.spring.internal.remote.RemoteMiss;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Stores the results of the misses of one look-up, and shares them together when the last of those
 * has ended.
 */
final class SharedResults {

  private final SharedCache cache;
  private final LoadWait loadWait;
  private final boolean async;

  // Guarded by this object's monitor.
  private final Set<RemoteMiss> expected = new HashSet<>();
  private List<Result> results = new ArrayList<>();
  private List<byte[]> givenUp = new ArrayList<>();

  private record Result(RemoteMiss fill, SharedTagIndex.Write write, boolean awaited) {}

  SharedResults(SharedCache cache, LoadWait loadWait, boolean async) {
    this.async = async;
    this.cache = cache;
    this.loadWait = loadWait;
  }

  /**
   * Takes a miss over. Its result is shared only under a lease.
   *
   * @param unreadable whether it has found an entry that could not be read. If its own cannot be
   *     either, the serializer is at fault
   */
  void expect(
      RemoteMiss fill, SharedCache.Target target, @Nullable String lease, boolean unreadable) {
    boolean awaited = lease != null && loadWait.lead(target.entry);
    AtomicBoolean offered = new AtomicBoolean();
    synchronized (this) {
      expected.add(fill);
    }
    fill.storeWith(
        (value, tags) -> {
          Deadline deadline = target.deadline(value);
          SharedStore.Put put =
              lease != null
                      && target.isUsable()
                      && (tags == null || (tags.canBeShared() && !tags.isOutdated()))
                  ? new SharedStore.Put(
                      target.entry,
                      cache.format().value(value),
                      deadline,
                      SharedStore.Condition.FILL,
                      lease,
                      null)
                  : null;
          if (unreadable && put != null && cache.read(put.value(), fill) == null) {
            fill.reportUnreadable();
          }
          fill.claim().expireWithin(deadline::remaining);
          fill.claim().complete(value, tags);
          if (put != null) {
            offered.set(true);
            ended(fill, new Result(fill, new SharedTagIndex.Write(put, tags), awaited), null);
          }
        });
    fill.whenOver(
        () -> {
          if (awaited) {
            loadWait.end(target.entry);
          }
          ended(fill, null, awaited && !offered.get() ? target.entry : null);
        });
  }

  private void ended(RemoteMiss fill, @Nullable Result result, byte @Nullable [] stepDown) {
    List<Result> ready;
    List<byte[]> stepDowns;
    synchronized (this) {
      expected.remove(fill);
      if (result != null) {
        results.add(result);
      }
      if (stepDown != null) {
        givenUp.add(stepDown);
      }
      if (!expected.isEmpty() || (results.isEmpty() && givenUp.isEmpty())) {
        return;
      }
      ready = results;
      stepDowns = givenUp;
      results = new ArrayList<>();
      givenUp = new ArrayList<>();
    }
    cache.store().stepDown(stepDowns);
    if (!ready.isEmpty()) {
      var unused =
          cache
              .resume(cache.write(ready.stream().map(Result::write).toList(), () -> {}), async)
              .thenAccept(stored -> written(ready, stored));
    }
  }

  private void written(List<Result> ready, List<Optional<Boolean>> stored) {
    List<byte[]> stepDowns = new ArrayList<>();
    for (int i = 0; i < ready.size(); i++) {
      Result result = ready.get(i);
      if (stored.get(i).equals(Optional.of(false))) {
        // The key was evicted meanwhile, or another value came first.
        cache.local().core.remove(result.fill.id());
      } else if (stored.get(i).isEmpty() && result.awaited) {
        stepDowns.add(result.write.put().entry());
      }
    }
    cache.store().stepDown(stepDowns);
  }
}
