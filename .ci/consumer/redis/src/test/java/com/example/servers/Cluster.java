package com.example.servers;

import static com.example.Patience.await;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A Redis Cluster of three masters, which fails over only when a test says so. */
public final class Cluster extends Topology {
  private static final int MASTERS = 3;
  private static final int SLOTS = 16_384;

  private final Map<Server, Integer> busPorts = new HashMap<>();

  private Cluster(int size) {
    form(
        () -> {
          for (int i = 0; i < size; i++) {
            add(i);
          }
          for (int i = MASTERS; i < size; i++) {
            Server replica = nodes.get(i);
            String master = id(nodes.get(i - MASTERS));
            await("the replica knows its master")
                .ignoreException(Console.Refusal.class)
                .untilAsserted(() -> replica.call("CLUSTER", "REPLICATE", master));
          }
        });
  }

  public static Cluster ofMasters() {
    return new Cluster(MASTERS);
  }

  public static Cluster withReplicas() {
    return new Cluster(2 * MASTERS);
  }

  private void add(int index) {
    int busPort = Ports.next();
    Server node =
        startNode(
            "cluster-enabled yes",
            "cluster-port " + busPort,
            "cluster-node-timeout 3000",
            "cluster-require-full-coverage no",
            "cluster-replica-no-failover yes");
    node.call("CLUSTER", "SET-CONFIG-EPOCH", index + 1);
    if (index < MASTERS) {
      assignShare(index, node);
    }
    busPorts.forEach(
        (other, port) -> node.call("CLUSTER", "MEET", Server.HOST, other.port(), port));
    busPorts.put(node, busPort);
  }

  private static void assignShare(int share, Server owner) {
    owner.call(
        "CLUSTER", "ADDSLOTSRANGE", share * SLOTS / MASTERS, (share + 1) * SLOTS / MASTERS - 1);
  }

  private static String id(Server node) {
    return node.text("CLUSTER", "MYID");
  }

  @Override
  public List<String> properties() {
    return List.of(
        "spring.data.redis.cluster.nodes="
            + nodes.stream().map(Server::address).collect(joining(",")));
  }

  @Override
  public Server masterOf(String key) {
    Server asked = nodes.stream().filter(Server::isRunning).findFirst().orElseThrow();
    long slot = (Long) asked.call("CLUSTER", "KEYSLOT", key);
    for (Object reply : asked.list("CLUSTER", "SLOTS")) {
      List<?> range = (List<?>) reply;
      if ((Long) range.get(0) <= slot && slot <= (Long) range.get(1)) {
        long port = (Long) ((List<?>) range.get(2)).get(1);
        return nodes.stream().filter(node -> node.port() == port).findAny().orElseThrow();
      }
    }
    throw new IllegalStateException("No master serves slot " + slot);
  }

  @Override
  public void failOver(Server master) {
    Server replica = replicasOf(master).get(0);
    await("the replica takes over")
        .pollInterval(Duration.ofMillis(500))
        .ignoreException(Console.Refusal.class)
        .until(
            () -> {
              if (replica.isMaster()) {
                return true;
              } else if (master.isRunning()) {
                replica.call("CLUSTER", "FAILOVER");
              } else {
                replica.call("CLUSTER", "FAILOVER", "TAKEOVER");
              }
              return false;
            });
  }

  /**
   * Takes one of the first masters out and leaves it running with its clients, as {@code redis-cli
   * --cluster del-node} does. Another master gets its slots, without their keys.
   */
  public void remove(Server master) {
    int share = nodes.indexOf(master);
    String id = id(master);
    nodes.remove(master);
    nodes.forEach(node -> node.call("CLUSTER", "FORGET", id));
    master.call("FLUSHALL");
    master.call("CLUSTER", "RESET", "SOFT");
    assignShare(share, nodes.get(0));
    awaitSettled();
  }

  @Override
  public void awaitSettled() {
    await("the nodes agree")
        .pollInterval(Duration.ofMillis(100))
        .until(
            () ->
                nodes.stream().allMatch(this::isWell)
                    && nodes.stream().map(Cluster::view).distinct().count() == 1);
  }

  /**
   * Starts to move slots with their keys in one step, as Redis 8.4 and Valkey 9 can. Returns false
   * on an older server.
   */
  public boolean startAtomicMigration(Server from, Server to, int firstSlot, int lastSlot) {
    if (from.list("COMMAND", "LIST", "FILTERBY", "PATTERN", "cluster|migrat*").isEmpty()) {
      return false;
    }
    if (from.info("valkey_version") != null) {
      from.call("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", firstSlot, lastSlot, "NODE", id(to));
    } else {
      to.call("CLUSTER", "MIGRATION", "IMPORT", firstSlot, lastSlot);
    }
    return true;
  }

  private boolean isWell(Server node) {
    List<String> info = node.text("CLUSTER", "INFO").lines().toList();
    return info.containsAll(
            List.of(
                "cluster_state:ok",
                "cluster_slots_ok:" + SLOTS,
                "cluster_known_nodes:" + nodes.size()))
        && (node.isMaster() || node.replicationShows("master_link_status:up"));
  }

  /** Returns each node's role and slots as this one sees them, without times and epochs. */
  private static List<String> view(Server node) {
    return node.text("CLUSTER", "NODES")
        .lines()
        .map(line -> line.replace("myself,", "").replaceFirst(" \\d+ \\d+ \\d+ ", " "))
        .sorted()
        .toList();
  }
}
