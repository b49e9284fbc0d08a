package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cluster.EntryScript.Item;
import dev.twoq.spring.internal.support.CacheNames;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The commands on one cache's entries in Redis. Each result is empty if Redis did not confirm it.
 *
 * <p>A fill must not bring back a value that was evicted while it was being loaded. So a miss
 * leaves a {@linkplain Companion lease} of five minutes, every write and eviction deletes the
 * lease, and a fill is stored only while its lease is there. A lease with over four minutes left is
 * live: somebody is loading. A loader that gives up cuts it to four, and the next one renews it.
 */
final class SharedLevel {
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

  /** Gives 1 if it stored the value, and 0 if the condition failed. A label outlasts its entry. */
  private static final EntryScript WRITE =
      new EntryScript(
          "value, millis, condition, token, tags",
"""
if condition == 'FILL' and token ~= redis.call('GET', lease) then return 0 end
if condition == 'IF_ABSENT' and redis.call('EXISTS', entry) == 1 then return 0 end
redis.call('DEL', lease, label)
if tags ~= '' then redis.call('SET', label, tags, 'PX', string.format('%.0f', millis + 1000)) end
if millis == '0' then redis.call('SET', entry, value)
else redis.call('SET', entry, value, 'PX', millis) end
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

  /** What a read does when there is no value. */
  enum Intent {
    /** Nothing. */
    LOOK,
    /** It takes the lease, unless that is live. */
    WAIT,
    /** It takes the lease, or a share in it. */
    LOAD,
    /** The same, even if there is a value. */
    REPLACE
  }

  enum Condition {
    ALWAYS,
    IF_ABSENT,
    FILL
  }

  /** What a read found. */
  sealed interface Read {}

  /**
   * A value, the time by which it has expired in Redis, and its {@link Label}, which is empty for
   * none.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Value(byte[] bytes, Deadline deadline, byte[] label) implements Read {}

  record Lease(String token) implements Read {}

  record Nothing() implements Read {}

  /** One entry to read. */
  @SuppressWarnings("ArrayRecordComponent")
  record Get(byte[] entry, Intent intent) {}

  /** One entry to write. Only a fill needs a lease. */
  @SuppressWarnings("ArrayRecordComponent")
  record Put(
      byte[] entry,
      byte[] value,
      Deadline deadline,
      Condition condition,
      String lease,
      @Nullable Label label) {
    Put with(Label own) {
      return new Put(entry, value, deadline, condition, lease, own);
    }
  }

  private final Masters masters;
  private final String reading;
  private final String writing;

  SharedLevel(String cache, Masters masters) {
    this.masters = masters;
    reading = "Reading an entry of cache '" + CacheNames.printable(cache) + "'";
    writing = "Writing an entry of cache '" + CacheNames.printable(cache) + "'";
  }

  CompletableFuture<List<Optional<Read>>> read(List<Get> gets) {
    List<Item> items = gets.stream().map(get -> new Item(get.entry, List.of(get.intent))).toList();
    return READ.run(masters, reading, items, () -> {})
        .thenApply(
            replies -> replies.stream().map(reply -> reply.map(SharedLevel::readOf)).toList());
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

  /** Tells of each whether it was stored. */
  CompletableFuture<List<Optional<Boolean>>> write(List<Put> puts, Runnable afterTimeout) {
    return change(WRITE, puts.stream().map(SharedLevel::itemOf).toList(), afterTimeout);
  }

  private static Item itemOf(Put put) {
    long millis = put.label == null ? put.deadline.redisMillis() : Label.millisFor(put.deadline);
    return new Item(
        put.entry,
        List.of(
            put.value,
            millis,
            put.condition,
            put.lease,
            put.label == null ? "" : put.label.encode()));
  }

  /** Tells of each whether it was there. */
  CompletableFuture<List<Optional<Boolean>>> evict(List<byte[]> entries) {
    return change(
        EVICT, entries.stream().map(entry -> new Item(entry, List.of())).toList(), () -> {});
  }

  /** Has an entry expire by a deadline at the latest; for {@link #shorten}. */
  static Item limit(byte[] entry, Deadline deadline) {
    return new Item(entry, List.of("entry", deadline.redisMillis()));
  }

  /** Lets those who wait for an entry load it; for {@link #shorten}. */
  static Item stepDown(byte[] entry) {
    return new Item(entry, List.of("lease", 240_000));
  }

  /** Nobody waits for it. */
  void shorten(List<Item> items) {
    var unused = change(SHORTEN, items, () -> {});
  }

  private CompletableFuture<List<Optional<Boolean>>> change(
      EntryScript script, List<Item> items, Runnable afterTimeout) {
    return script
        .run(masters, writing, items, afterTimeout)
        .thenApply(
            replies ->
                replies.stream()
                    .map(reply -> reply.map(own -> own.values().equals(List.of(1L))))
                    .toList());
  }
}
