package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.invalidation.KeySet;
import dev.twoq.spring.internal.cluster.redis.client.RedisConnections;
import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import dev.twoq.spring.internal.cluster.redis.client.ScanPage;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.support.CacheNames;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import org.springframework.data.redis.connection.RedisConnection;

/**
 * One attempt to delete entries from the second level. Leases go first, so that no fill follows.
 * Each step is a call of its own, with a connection and a timeout of its own.
 */
public final class RedisDeleter {
  private static final int BATCH = 500;

  /** Gives a page of keys, and then the next cursor. */
  private static final Script SCAN =
      new Script(
          """
          local page = redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', ARGV[3])
          table.insert(page[2], page[1])
          return page[2]""");

  private final String scanning;
  private final String deleting;
  private final RedisCommandRouter router;
  private final RedisConnections connections;
  private final RedisTopology topology;
  private final boolean labels;

  /**
   * Takes whether a clear is to look for labels too. Those that it leaves do no harm, and expire.
   */
  public RedisDeleter(String cache, RedisLink link, boolean labels) {
    this.labels = labels;
    router = link.router;
    connections = link.connections;
    topology = router.topology();
    scanning = "Scanning for the entries of cache '" + CacheNames.printable(cache) + "'";
    deleting = "Deleting entries of cache '" + CacheNames.printable(cache) + "'";
  }

  /** Takes what all keys of the scope start with, and returns the entries that may be left. */
  public KeySet delete(byte[] stem, KeySet entries) {
    if (entries.isAll()) {
      return clear(stem) ? new KeySet() : entries;
    }
    KeySet left = new KeySet();
    for (List<byte[]> group :
        entries.list().stream().collect(Collectors.groupingBy(topology::masterOf)).values()) {
      boolean fenced =
          succeeds(
              () ->
                  delete(
                      group.stream()
                          .map(entry -> AuxiliaryKey.LEASE.of(entry, topology))
                          .toList()));
      if (!succeeds(() -> delete(group)) || !fenced) {
        group.forEach(left::add);
      }
    }
    return left;
  }

  private boolean clear(byte[] stem) {
    List<byte[]> patterns =
        new ArrayList<>(AuxiliaryKey.LEASE.patternsFor(startingWith(stem), topology));
    if (labels) {
      patterns.addAll(AuxiliaryKey.LABEL.patternsFor(startingWith(stem), topology));
    }
    patterns.add(startingWith(stem));
    SlotCoverage coverage = new SlotCoverage(router, scanning);
    boolean whole = true;
    for (byte[] master : topology.keyOnEachMaster()) {
      Runnable scan = () -> patterns.forEach(pattern -> sweep(master, pattern));
      whole &= succeeds(topology.isCluster() ? () -> coverage.around(master, scan) : scan);
    }
    if (whole && !coverage.isWhole()) {
      router.doubtTopology();
      return false;
    }
    // A cursor means nothing on another server.
    return whole && topology.equals(router.topology());
  }

  private void sweep(byte[] master, byte[] pattern) {
    String cursor = "0";
    do {
      String from = cursor;
      ScanPage page =
          router.run(scanning, master, connection -> scan(connection, master, from, pattern));
      delete(page.keys());
      cursor = page.cursor();
    } while (!cursor.equals("0"));
  }

  /**
   * A proxy that hides several servers would run a script on only one, so a plain command is used
   * where it is sure to reach the master. Otherwise a script's key leads it there.
   */
  private ScanPage scan(RedisConnection connection, byte[] master, String cursor, byte[] pattern) {
    ScanPage plain = topology.isCluster() ? null : connections.scan(connection, cursor, pattern);
    if (plain != null) {
      return plain;
    }
    List<?> page = SCAN.run(connection, List.of(master), cursor, pattern, ScanPage.COUNT);
    return new ScanPage(
        page.subList(0, page.size() - 1).stream().map(byte[].class::cast).toList(),
        Script.text(page.get(page.size() - 1)));
  }

  /** On a Cluster the client makes a command of each key. */
  private void delete(List<byte[]> keys) {
    int size = topology.isCluster() ? BATCH / 10 : BATCH;
    for (int from = 0; from < keys.size(); from += size) {
      byte[][] batch =
          keys.subList(from, Math.min(keys.size(), from + size)).toArray(byte[][]::new);
      router.run(
          deleting, batch[0], connection -> Objects.toString(connection.keyCommands().del(batch)));
    }
  }

  private static boolean succeeds(Runnable steps) {
    try {
      steps.run();
      return true;
    } catch (RedisCommandRouter.Skipped | CompletionException counted) {
      return false;
    }
  }

  /** Escapes every byte, so that {@code *} or {@code ?} in a prefix matches literally. */
  private static byte[] startingWith(byte[] stem) {
    ByteArrayOutputStream pattern = new ByteArrayOutputStream();
    for (byte b : stem) {
      pattern.write('\\');
      pattern.write(b);
    }
    pattern.write('*');
    return pattern.toByteArray();
  }
}
