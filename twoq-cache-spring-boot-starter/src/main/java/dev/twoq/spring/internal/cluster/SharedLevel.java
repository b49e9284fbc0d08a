package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cache.CacheNames;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The commands on one cache's entries in Redis. Each result is empty if Redis did not confirm it.
 *
 * <p>A fill must not bring back a value that was evicted while it was being loaded. So a miss
 * leaves a {@linkplain Leases lease} of five minutes, every write and eviction deletes the lease,
 * and a fill is stored only while its lease is there. A lease with over four minutes left is live:
 * somebody is loading. A loader that gives up cuts it to four, and the next one renews it.
 */
final class SharedLevel {
  /**
   * Gives the entry's TTL and value; or the lease, if it takes one; or nothing. A new lease holds
   * the script's token.
   */
  private static final Script READ =
      new Script(
          """
          local value = ARGV[1] ~= 'REPLACE' and redis.call('GET', KEYS[1])
          if value then return {redis.call('PTTL', KEYS[1]), value} end
          if ARGV[1] == 'LOOK' then return {} end
          local left = redis.call('PTTL', KEYS[2])
          if left > 240000 and ARGV[1] == 'WAIT' then return {} end
          if left < 0 then redis.call('SET', KEYS[2], ARGV[2], 'PX', 300000)
          elseif left <= 240000 then redis.call('PEXPIRE', KEYS[2], 300000) end
          return {redis.call('GET', KEYS[2])}""");

  /** Gives 1 if it stored the value, and 0 if the condition failed. */
  private static final Script WRITE =
      new Script(
          """
          if ARGV[3] == 'FILL' and ARGV[4] ~= redis.call('GET', KEYS[2]) then return {0} end
          if ARGV[3] == 'IF_ABSENT' and redis.call('EXISTS', KEYS[1]) == 1 then return {0} end
          redis.call('DEL', KEYS[2])
          if ARGV[2] == '0' then redis.call('SET', KEYS[1], ARGV[1]) else redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2]) end
          return {1}""");

  private static final Script EVICT =
      new Script("redis.call('DEL', KEYS[2]) return {redis.call('DEL', KEYS[1])}");

  private static final Script SHORTEN =
      new Script(
          """
          local key = KEYS[tonumber(ARGV[1])]
          local left = redis.call('PTTL', key)
          if left == -1 or left > tonumber(ARGV[2]) then redis.call('PEXPIRE', key, ARGV[2]) end
          return {}""");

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

  /** A value, and the time by which it has expired in Redis. */
  @SuppressWarnings("ArrayRecordComponent")
  record Value(byte[] bytes, Deadline deadline) implements Read {}

  record Lease(String token) implements Read {}

  record Nothing() implements Read {}

  private final Masters masters;
  private final String reading;
  private final String writing;

  SharedLevel(String cache, Masters masters) {
    this.masters = masters;
    reading = "Reading an entry of cache '" + CacheNames.printable(cache) + "'";
    writing = "Writing an entry of cache '" + CacheNames.printable(cache) + "'";
  }

  private List<byte[]> keysOf(byte[] entry) {
    return List.of(entry, Leases.of(entry, masters.layout()));
  }

  CompletableFuture<Optional<Read>> read(byte[] entry, Intent intent) {
    return masters.call(
        reading,
        entry,
        connection -> {
          long asked = System.nanoTime();
          List<?> reply = READ.run(connection, keysOf(entry), intent);
          return switch (reply.size()) {
            case 0 -> new Nothing();
            case 1 -> new Lease(Script.text(reply.get(0)));
            default ->
                new Value((byte[]) reply.get(1), Deadline.ofPttl(asked, (Long) reply.get(0)));
          };
        },
        () -> {});
  }

  /** Tells whether the value was stored. Only a fill needs a lease. */
  CompletableFuture<Optional<Boolean>> write(
      byte[] entry,
      byte[] value,
      Deadline deadline,
      Condition condition,
      String lease,
      Runnable afterTimeout) {
    return change(WRITE, entry, afterTimeout, value, deadline.redisMillis(), condition, lease);
  }

  /** Tells whether the entry was there. */
  CompletableFuture<Optional<Boolean>> evict(byte[] entry) {
    return change(EVICT, entry, () -> {});
  }

  /** Has an entry expire by a deadline at the latest. Nobody waits for it. */
  void limit(byte[] entry, Deadline deadline) {
    var unused = change(SHORTEN, entry, () -> {}, 1, deadline.redisMillis());
  }

  /** Lets those who wait for an entry load it. Nobody waits for it. */
  void stepDown(byte[] entry) {
    var unused = change(SHORTEN, entry, () -> {}, 2, 240_000);
  }

  private CompletableFuture<Optional<Boolean>> change(
      Script script, byte[] entry, Runnable afterTimeout, Object... arguments) {
    return masters.call(
        writing,
        entry,
        connection -> script.run(connection, keysOf(entry), arguments).equals(List.of(1L)),
        afterTimeout);
  }
}
