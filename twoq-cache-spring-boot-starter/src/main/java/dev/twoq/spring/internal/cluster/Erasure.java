package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.support.CacheNames;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;

/**
 * One attempt to delete entries from the second level. Leases go first, so that no fill follows.
 * Each step is a call of its own, with a connection and a timeout of its own.
 */
final class Erasure {
  private static final int BATCH = 500;

  /** Gives a page of keys, and then the next cursor. */
  private static final Script SCAN =
      new Script(
          """
          local page = redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', 1000)
          table.insert(page[2], page[1])
          return page[2]""");

  private final String scanning;
  private final String deleting;
  private final Masters masters;
  private final Layout layout;
  private final boolean labels;

  /**
   * Takes whether a clear is to look for labels too. Those that it leaves do no harm, and expire.
   */
  Erasure(String cache, Masters masters, boolean labels) {
    this.labels = labels;
    this.masters = masters;
    layout = masters.layout();
    scanning = "Scanning for the entries of cache '" + CacheNames.printable(cache) + "'";
    deleting = "Deleting entries of cache '" + CacheNames.printable(cache) + "'";
  }

  /** Takes what all keys of the scope start with, and returns the entries that may be left. */
  Keys erase(byte[] stem, Keys entries) {
    if (entries.isAll()) {
      return clear(stem) ? new Keys() : entries;
    }
    Keys left = new Keys();
    for (List<byte[]> group :
        entries.list().stream().collect(Collectors.groupingBy(layout::masterOf)).values()) {
      boolean fenced =
          succeeds(
              () ->
                  delete(group.stream().map(entry -> Companion.LEASE.of(entry, layout)).toList()));
      if (!succeeds(() -> delete(group)) || !fenced) {
        group.forEach(left::add);
      }
    }
    return left;
  }

  private boolean clear(byte[] stem) {
    List<byte[]> patterns =
        new ArrayList<>(Companion.LEASE.patternsFor(startingWith(stem), layout));
    if (labels) {
      patterns.addAll(Companion.LABEL.patternsFor(startingWith(stem), layout));
    }
    patterns.add(startingWith(stem));
    boolean whole = true;
    for (byte[] master : layout.keyOnEachMaster()) {
      for (byte[] pattern : patterns) {
        whole &= succeeds(() -> sweep(master, pattern));
      }
    }
    // A cursor means nothing on another server.
    return whole && layout.equals(masters.layout());
  }

  private void sweep(byte[] master, byte[] pattern) {
    List<byte[]> route = layout.isCluster() ? List.of(master) : List.of();
    String cursor = "0";
    do {
      String from = cursor;
      List<?> page =
          masters.run(scanning, master, connection -> SCAN.run(connection, route, from, pattern));
      cursor = Script.text(page.get(page.size() - 1));
      delete(page.subList(0, page.size() - 1).stream().map(byte[].class::cast).toList());
    } while (!cursor.equals("0"));
  }

  /** On a Cluster the client makes a command of each key. */
  private void delete(List<byte[]> keys) {
    int size = layout.isCluster() ? BATCH / 10 : BATCH;
    for (int from = 0; from < keys.size(); from += size) {
      byte[][] batch =
          keys.subList(from, Math.min(keys.size(), from + size)).toArray(byte[][]::new);
      masters.run(
          deleting, batch[0], connection -> Objects.toString(connection.keyCommands().del(batch)));
    }
  }

  private static boolean succeeds(Runnable steps) {
    try {
      steps.run();
      return true;
    } catch (Masters.Skipped | CompletionException counted) {
      return false;
    }
  }

  /** Escapes every byte, so that a prefix stays text in Redis's pattern. */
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
