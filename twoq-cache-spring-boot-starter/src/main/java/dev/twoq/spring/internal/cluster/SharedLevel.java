package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.ClusterSupport;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.ReturnType;
import org.springframework.data.redis.core.Cursor;
import org.springframework.data.redis.core.ScanOptions;

/**
 * One cache's entries in Redis.
 *
 * <p>A fill must not bring back a value that was evicted while it was being loaded. So a miss
 * leaves a lease beside the missing entry, every write and eviction deletes the lease, and a fill
 * is stored only while its lease is there. A lease is the key {@code twoq:1:lease:{<entry's key>}},
 * in which 1 is the version of this protocol.
 */
final class SharedLevel {
  private static final byte[] LEASE_PREFIX = bytes("twoq:1:lease:{");
  static final int DELETE_BATCH = 500;

  /**
   * Gives the entry's TTL and value; or, on a miss or when told to skip it, a lease of five
   * minutes.
   */
  private static final byte[] READ =
      bytes(
          """
      local value = ARGV[2] == 'read' and redis.call('GET', KEYS[1])
      if value then return {redis.call('PTTL', KEYS[1]), value} end
      redis.call('SET', KEYS[2], ARGV[1], 'NX', 'PX', 300000)
      return {redis.call('GET', KEYS[2])}""");

  /** Gives -3 if it stored the value; if the condition failed, the entry's PTTL. */
  private static final byte[] WRITE =
      bytes(
          """
      local lease = redis.call('GET', KEYS[2])
      local refused = ARGV[3] == 'FILL' and ARGV[4] ~= lease
      if refused or (ARGV[3] == 'IF_ABSENT' and redis.call('EXISTS', KEYS[1]) == 1) then
        return redis.call('PTTL', KEYS[1])
      end
      if ARGV[2] == '0' then redis.call('SET', KEYS[1], ARGV[1])
      else redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2]) end
      redis.call('DEL', KEYS[2])
      return -3""");

  private static final byte[] EVICT =
      bytes("redis.call('DEL', KEYS[2]) return redis.call('DEL', KEYS[1])");

  enum Condition {
    ALWAYS,
    IF_ABSENT,
    FILL
  }

  /** A value with the time by which it has expired in Redis, or a lease to fill it under. */
  record Read(@Nullable Object value, Deadline deadline, @Nullable String lease) {
    boolean isHit() {
      return lease == null;
    }
  }

  /** Whether a write was stored, and when the entry expires, be it this value or another. */
  record Written(boolean stored, Deadline deadline) {}

  private final String name;
  private final SharedFormat format;
  private final RedisLink link;

  SharedLevel(SharedFormat format, RedisLink link) {
    this.name = format.getName();
    this.format = format;
    this.link = link;
  }

  /**
   * Reads an entry. The result is empty if Redis is away, or holds something that awaits deletion.
   */
  CompletableFuture<Optional<Read>> read(Object key, boolean skipValue) {
    byte[] entry = format.key(key);
    if (link.outbox.isDirty(name)) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return link.call(connection -> read(connection, entry, skipValue), () -> {});
  }

  private Read read(RedisConnection connection, byte[] entry, boolean skipValue) {
    long asked = System.nanoTime();
    byte[] token = bytes(Long.toHexString(ThreadLocalRandom.current().nextLong()));
    List<?> reply =
        requireNonNull(
            connection
                .scriptingCommands()
                .eval(
                    READ,
                    ReturnType.MULTI,
                    2,
                    entry,
                    lease(entry),
                    token,
                    bytes(skipValue ? "skip" : "read")));
    if (reply.size() == 1) {
      link.counter(ClusterSupport.Event.SHARED_MISS).increment();
      return new Read(
          null, Deadline.NONE, new String((byte[]) reply.get(0), StandardCharsets.UTF_8));
    }
    Object value;
    try {
      value = format.parse((byte[]) reply.get(1));
    } catch (RuntimeException e) {
      // Most likely another version of the application wrote it. The fill will replace it.
      link.counter(ClusterSupport.Event.ERROR).increment();
      return read(connection, entry, true);
    }
    link.counter(ClusterSupport.Event.SHARED_HIT).increment();
    return new Read(value, Deadline.ofPttl(asked, (Long) reply.get(0)), null);
  }

  /**
   * Writes an entry; only a fill needs a lease. The result is empty if Redis did not confirm it.
   */
  CompletableFuture<Optional<Written>> write(
      Object key,
      @Nullable Object value,
      Deadline deadline,
      Condition condition,
      String lease,
      Runnable afterTimeout) {
    byte[] entry = format.key(key);
    byte[] serialized = format.value(value);
    return link.call(
        connection -> {
          long asked = System.nanoTime();
          long reply =
              requireNonNull(
                  connection
                      .scriptingCommands()
                      .<Long>eval(
                          WRITE,
                          ReturnType.INTEGER,
                          2,
                          entry,
                          lease(entry),
                          serialized,
                          bytes(Long.toString(deadline.redisMillis())),
                          bytes(condition.name()),
                          bytes(lease)));
          return new Written(reply == -3, reply >= -1 ? Deadline.ofPttl(asked, reply) : deadline);
        },
        afterTimeout);
  }

  /**
   * Deletes an entry and tells whether it was there. The result is empty if Redis did not confirm
   * it.
   */
  CompletableFuture<Optional<Boolean>> evict(Object key) {
    byte[] entry = format.key(key);
    return link.call(
        connection ->
            requireNonNull(
                    connection
                        .scriptingCommands()
                        .<Long>eval(EVICT, ReturnType.INTEGER, 2, entry, lease(entry)))
                > 0,
        () -> {});
  }

  /**
   * Deletes the given entries, or all if there is no list. Leases go first, so that no fill
   * follows.
   */
  void delete(RedisConnection connection, @Nullable List<byte[]> entries) {
    if (entries != null) {
      deleteAll(connection, entries.stream().map(SharedLevel::lease).iterator());
      deleteAll(connection, entries.iterator());
      return;
    }
    for (byte[] prefix : List.of(concat(LEASE_PREFIX, format.prefix()), format.prefix())) {
      try (Cursor<byte[]> keys =
          connection
              .keyCommands()
              .scan(ScanOptions.scanOptions().match(startingWith(prefix)).count(1000).build())) {
        deleteAll(connection, keys);
      }
    }
  }

  private static void deleteAll(RedisConnection connection, Iterator<byte[]> keys) {
    List<byte[]> batch = new ArrayList<>();
    while (keys.hasNext()) {
      batch.add(keys.next());
      if (batch.size() == DELETE_BATCH || !keys.hasNext()) {
        connection.keyCommands().del(batch.toArray(byte[][]::new));
        batch.clear();
      }
    }
  }

  /** Escapes every byte, so that a cache's name stays text in Redis's pattern. */
  private static byte[] startingWith(byte[] prefix) {
    ByteArrayOutputStream pattern = new ByteArrayOutputStream();
    for (byte b : prefix) {
      pattern.write('\\');
      pattern.write(b);
    }
    pattern.write('*');
    return pattern.toByteArray();
  }

  private static byte[] lease(byte[] entry) {
    return concat(LEASE_PREFIX, entry, bytes("}"));
  }

  private static byte[] concat(byte[]... parts) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(whole::writeBytes);
    return whole.toByteArray();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
