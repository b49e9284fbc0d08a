package dev.twoq.spring.internal.cluster.redis;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationHandler;
import dev.twoq.spring.internal.cluster.invalidation.LocalEntries;
import dev.twoq.spring.internal.cluster.redis.client.HashSlots;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.cluster.redis.store.RedisDeleter;
import dev.twoq.spring.internal.cluster.redis.store.RedisStore;
import dev.twoq.spring.internal.cluster.redis.store.RedisTagDeleter;
import dev.twoq.spring.internal.cluster.redis.store.RedisTagIndex;
import dev.twoq.spring.internal.cluster.redis.store.TagKeys;
import dev.twoq.spring.internal.cluster.secondlevel.PendingDeletes;
import dev.twoq.spring.internal.cluster.secondlevel.SharedCache;
import dev.twoq.spring.internal.cluster.secondlevel.SharedFills;
import dev.twoq.spring.internal.cluster.secondlevel.SharedInvalidations;
import dev.twoq.spring.internal.cluster.secondlevel.SharedTags;
import dev.twoq.spring.internal.cluster.secondlevel.TagRecordUse;
import dev.twoq.spring.internal.cluster.secondlevel.TwoLevelWriter;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.LocalStore;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Gives caches a second level in Redis. */
final class RedisSecondLevel {
  final PendingDeletes deletes;

  private final RedisLink link;
  private final Duration loadWait;
  private final RedisTagDeleter tagDeleter;
  private final SharedTags tags;

  RedisSecondLevel(
      RedisLink link,
      TagKeys tagKeys,
      InvalidationHandler tagHandler,
      int bufferSize,
      Duration loadWait) {
    this.link = link;
    this.loadWait = loadWait;
    deletes =
        new PendingDeletes(bufferSize, link.bus.outbox, HashSlots::setOf, link.threads, link.timer);
    link.onLinked = deletes::tryAgain;
    tagDeleter = new RedisTagDeleter(link, tagKeys);
    tags =
        new SharedTags(
            new RedisTagIndex(link, tagKeys),
            new SharedInvalidations(tagHandler, deletes, tagDeleter, link.bus.recent, false));
  }

  CacheStore behind(LocalStore local, SpringsFormat format, CallOptions options) {
    LocalEntries entries = new LocalEntries(local, true);
    TagRecordUse tagRecords = new TagRecordUse();
    SharedInvalidations peers =
        new SharedInvalidations(
            link.bus.register(local.name, entries),
            deletes,
            (scope, pending) ->
                new RedisDeleter(local.name, link, tagRecords.isInUse())
                    .delete(format.stem(scope), pending),
            link.bus.recent,
            local.namespaces != null);
    SharedCache shared =
        new SharedCache(
            entries,
            peers,
            format,
            new RedisStore(local.name, link.router),
            tags,
            tagRecords,
            link.bus.status,
            link.continuations);
    return new CacheStore(
        local, options, new TwoLevelWriter(shared), new SharedFills(shared, loadWait));
  }

  /** Returns a short wait until the tags' entries have been deleted. */
  Runnable evictTags(@Nullable Collection<String> names) {
    Future<?> deleted = tags.evict(names).thenCompose(done -> tagDeleter.sweep.done());
    return () -> PendingDeletes.awaitBriefly(deleted);
  }
}
