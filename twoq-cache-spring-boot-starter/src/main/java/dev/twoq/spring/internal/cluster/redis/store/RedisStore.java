package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.cluster.redis.store.EntryScript.Item;
import dev.twoq.spring.internal.cluster.secondlevel.Deadline;
import dev.twoq.spring.internal.cluster.secondlevel.EntryTagRecord;
import dev.twoq.spring.internal.cluster.secondlevel.SharedStore;
import dev.twoq.spring.internal.support.CacheNames;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Value;

/**
 * The commands on one cache's entries in Redis. A {@linkplain AuxiliaryKey lease} lasts five
 * minutes, and is live while it has over four left. A loader that gives up cuts it to four, and the
 * next one renews it.
 */
public final class RedisStore implements SharedStore {
  /**
   * Gives the entry's TTL, value and label; or the lease, if it takes one; or nothing. A new lease
   * holds the script's token.
   */
  private static final EntryScript READ =
      new EntryScript(
          "intent",
"""
local value = intent ~= 'REPLACE' and redis.call('GET', entry)
if value then return redis.call('PTTL', entry), value, redis.call('GET', label) or '' end
if intent == 'LOOK' then return end
local left = redis.call('PTTL', lease)
if left > 240000 and intent == 'WAIT' then return end
if left < 0 then redis.call('SET', lease, ARGV[#ARGV], 'PX', 300000)
elseif left <= 240000 then redis.call('PEXPIRE', lease, 300000) end
return redis.call('GET', lease)""");

  /**
   * Gives 1 if it stored the value, and 0 if the condition failed. A tag record outlasts its entry.
   * The value is set first: a full Redis refuses a script's first write, but none that follows a
   * delete.
   */
  private static final EntryScript WRITE =
      new EntryScript(
          "value, millis, condition, token, tags",
"""
if condition == 'FILL' and token ~= redis.call('GET', lease) then return 0 end
if condition == 'IF_ABSENT' and redis.call('EXISTS', entry) == 1 then return 0 end
if millis == '0' then redis.call('SET', entry, value)
else redis.call('SET', entry, value, 'PX', millis) end
redis.call('DEL', lease, label)
if tags ~= '' then redis.call('SET', label, tags, 'PX', string.format('%.0f', millis + 1000)) end
return 1""");

  private static final EntryScript EVICT =
      new EntryScript("", "redis.call('DEL', lease, label) return redis.call('DEL', entry)");

  private static final EntryScript SHORTEN =
      new EntryScript(
          "which, millis",
"""
local key = which == 'lease' and lease or entry
local left = redis.call('PTTL', key)
if left == -1 or left > tonumber(millis) then redis.call('PEXPIRE', key, millis) end""");

  private final RedisCommandRouter router;
  private final String reading;
  private final String writing;

  public RedisStore(String cache, RedisCommandRouter router) {
    this.router = router;
    reading = "Reading an entry of cache '" + CacheNames.printable(cache) + "'";
    writing = "Writing an entry of cache '" + CacheNames.printable(cache) + "'";
  }

  @Override
  public CompletableFuture<List<Optional<Read>>> read(List<Get> gets) {
    List<Item> items =
        gets.stream().map(get -> new Item(get.entry(), List.of(get.intent()))).toList();
    return READ.run(router, reading, items, () -> {})
        .thenApply(
            replies -> replies.stream().map(reply -> reply.map(RedisStore::readOf)).toList());
  }

  private static Read readOf(EntryScript.Reply reply) {
    List<?> values = reply.values();
    return switch (values.size()) {
      case 0 -> new Nothing();
      case 1 -> new Lease(Script.text(values.get(0)));
      default ->
          new Value(
              (byte[]) values.get(1),
              Deadline.ofPttl(reply.asked(), (Long) values.get(0)),
              (byte[]) values.get(2));
    };
  }

  @Override
  public CompletableFuture<List<Optional<Boolean>>> write(List<Put> puts, Runnable afterTimeout) {
    return change(WRITE, puts.stream().map(RedisStore::itemOf).toList(), afterTimeout);
  }

  private static Item itemOf(Put put) {
    long millis =
        put.label() == null
            ? put.deadline().redisMillis()
            : EntryTagRecord.millisFor(put.deadline());
    return new Item(
        put.entry(),
        List.of(
            put.value(),
            millis,
            put.condition(),
            put.lease(),
            put.label() == null ? "" : put.label().encode()));
  }

  @Override
  public CompletableFuture<List<Optional<Boolean>>> evict(List<byte[]> entries) {
    return change(
        EVICT, entries.stream().map(entry -> new Item(entry, List.of())).toList(), () -> {});
  }

  @Override
  public void limit(List<Limit> limits) {
    shorten(
        limits.stream()
            .map(limit -> new Item(limit.entry(), List.of("entry", limit.deadline().redisMillis())))
            .toList());
  }

  @Override
  public void stepDown(List<byte[]> entries) {
    shorten(entries.stream().map(entry -> new Item(entry, List.of("lease", 240_000))).toList());
  }

  @Override
  public boolean answers(byte[] entry) {
    return router.answers(entry);
  }

  private void shorten(List<Item> items) {
    var unused = change(SHORTEN, items, () -> {});
  }

  private CompletableFuture<List<Optional<Boolean>>> change(
      EntryScript script, List<Item> items, Runnable afterTimeout) {
    return script
        .run(router, writing, items, afterTimeout)
        .thenApply(
            replies ->
                replies.stream()
                    .map(reply -> reply.map(own -> own.values().equals(List.of(1L))))
                    .toList());
  }
}
