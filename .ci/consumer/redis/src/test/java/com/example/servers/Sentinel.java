package com.example.servers;

import static com.example.Patience.await;

import java.util.List;

/** A master and two replicas under a sentinel, which fails over only when a test says so. */
public final class Sentinel extends Topology {
  private static final String NAME = "shop";

  private Server sentinel;

  public Sentinel() {
    form(
        () -> {
          Server master = startNode();
          String address = Server.HOST + " " + master.port();
          startNode("replicaof " + address);
          startNode("replicaof " + address);
          List<String> settings =
              List.of(
                  "sentinel monitor " + NAME + " " + address + " 1",
                  "sentinel down-after-milliseconds " + NAME + " 600000",
                  "sentinel parallel-syncs " + NAME + " 2");
          sentinel = start(new Server(settings, "--sentinel"));
          // At its usual pace Sentinel takes ten seconds to find a replica or demote a master.
          sentinel.call("SENTINEL", "DEBUG", "info-period", 300, "publish-period", 300);
          // A busy machine must not make it stand still for half a minute.
          sentinel.call("SENTINEL", "DEBUG", "tilt-period", 500);
        });
  }

  @Override
  public List<String> properties() {
    return List.of(
        "spring.data.redis.sentinel.master=" + NAME,
        "spring.data.redis.sentinel.nodes=" + sentinel.address());
  }

  public Server sentinel() {
    return sentinel;
  }

  /** Returns the master that the sentinel names. */
  public Server master() {
    int port =
        Integer.parseInt(
            (String) sentinel.list("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME).get(1));
    return nodes.stream().filter(node -> node.port() == port).findAny().orElseThrow();
  }

  @Override
  public List<Server> masters() {
    return List.of(master());
  }

  @Override
  public void failOver(Server old) {
    await("a replica is promoted")
        .ignoreException(Console.Refusal.class)
        .until(
            () -> {
              if (isFailingOver()) {
                return false;
              }
              if (master().equals(old)) {
                sentinel.call("SENTINEL", "FAILOVER", NAME);
                return false;
              }
              return true;
            });
  }

  /** Fails over, and keeps the old master running with its clients as if nothing had happened. */
  public void failOverAndStrandMaster() {
    Server old = keepMasterFromBeingDemoted();
    failOver(old);
    await("the replicas leave").until(() -> old.replicationShows("connected_slaves:0"));
  }

  /** Returns the master, which will go on taking writes after a failover. */
  public Server keepMasterFromBeingDemoted() {
    Server master = master();
    master.call("ACL", "SETUSER", "default", "-slaveof", "-replicaof");
    return master;
  }

  private boolean isFailingOver() {
    return sentinel.list("SENTINEL", "MASTER", NAME).toString().contains("failover_in_progress");
  }

  @Override
  public void awaitSettled() {
    await("the replicas follow the master, and the sentinel knows them")
        .until(
            () -> {
              Server master = master();
              return !isFailingOver()
                  && sentinel.list("SENTINEL", "REPLICAS", NAME).size() == 2
                  && nodes.stream().allMatch(node -> node.equals(master) || node.follows(master));
            });
  }
}
