package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks that a scan of a Redis Cluster's masters has seen every slot. A slot that moves during the
 * scan may be hidden on both of its masters, and the link's topology may be seconds old. So each
 * master is asked which slots it has, before and after its own scan.
 */
final class SlotCoverage {
  private static final Script NODES =
      new Script(
          "local nodes = redis.pcall('CLUSTER', 'NODES') return {type(nodes) == 'string' and nodes or ''}");
  private static final Pattern RANGE = Pattern.compile("(\\d+)(?:-(\\d+))?");

  /** The fields of a node's line that come before its slots. */
  private static final int FIXED_FIELDS = 8;

  private final RedisCommandRouter router;
  private final String activity;
  private final BitSet assigned = new BitSet();
  private final BitSet scanned = new BitSet();
  private boolean unknown;

  SlotCoverage(RedisCommandRouter router, String activity) {
    this.router = router;
    this.activity = activity;
  }

  /** Scans the master that a key leads to. */
  void around(byte[] master, Runnable scan) {
    BitSet held = slotsOf(master);
    scan.run();
    held.and(slotsOf(master));
    scanned.or(held);
  }

  private BitSet slotsOf(byte[] master) {
    String nodes =
        Script.text(
            router
                .run(activity, master, connection -> NODES.run(connection, List.of(master)))
                .get(0));
    unknown |= !nodes.contains("myself");
    BitSet own = new BitSet();
    nodes
        .lines()
        .map(line -> line.split(" ", -1))
        .filter(fields -> fields.length > FIXED_FIELDS)
        .forEach(fields -> add(fields, own));
    return own;
  }

  private void add(String[] node, BitSet own) {
    for (int i = FIXED_FIELDS; i < node.length; i++) {
      Matcher range = RANGE.matcher(node[i]);
      if (range.matches()) {
        int from = Integer.parseInt(range.group(1));
        int to = range.group(2) == null ? from : Integer.parseInt(range.group(2));
        assigned.set(from, to + 1);
        if (node[2].contains("myself")) {
          own.set(from, to + 1);
        }
      }
    }
  }

  /** If {@code CLUSTER NODES} is refused, the scan counts as complete. */
  boolean isWhole() {
    return unknown || scanned.equals(assigned);
  }
}
