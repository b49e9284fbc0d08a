package com.example.servers;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Servers that an application takes for one Redis. */
public abstract class Topology implements AutoCloseable {
  /** Those that hold data. */
  final List<Server> nodes = new ArrayList<>();

  private final List<Server> started = new ArrayList<>();

  /** Returns the properties that point Boot here. */
  public abstract List<String> properties();

  /** Makes a replica take over from a master, be that alive or dead. */
  public abstract void failOver(Server master);

  /** Waits until all servers agree on their roles, and each replica follows its master. */
  public abstract void awaitSettled();

  /** Runs the steps that build the topology, and leaves no server behind if one fails. */
  final void form(Runnable steps) {
    try {
      steps.run();
      awaitSettled();
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  final Server start(Server server) {
    started.add(server);
    server.start();
    return server;
  }

  final Server startNode(String... settings) {
    List<String> all = new ArrayList<>(List.of("save \"\"", "repl-diskless-sync-delay 0"));
    all.addAll(List.of(settings));
    Server node = start(new Server(all));
    nodes.add(node);
    return node;
  }

  public List<Server> nodes() {
    return List.copyOf(nodes);
  }

  public List<Server> masters() {
    return nodes.stream().filter(Server::isMaster).toList();
  }

  public boolean hasReplicas() {
    return masters().size() < nodes.size();
  }

  public List<Server> replicasOf(Server master) {
    return nodes.stream()
        .filter(node -> node.isRunning() && node.replicationShows("master_port:" + master.port()))
        .toList();
  }

  /** Returns the master that serves a key. */
  public Server masterOf(String key) {
    return masters().get(0);
  }

  /** Returns the keys that match a pattern, from all masters. */
  public SortedSet<String> keys(String pattern) {
    SortedSet<String> keys = new TreeSet<>();
    masters()
        .forEach(master -> master.list("KEYS", pattern).forEach(key -> keys.add((String) key)));
    return keys;
  }

  /** Runs a line such as {@code ACL SETUSER ...} on every node, to last over a restart. */
  public void configure(String line) {
    for (Server node : nodes) {
      node.call((Object[]) line.split(" ", -1));
      node.call("CONFIG", "REWRITE");
    }
  }

  @Override
  public final void close() {
    started.forEach(Server::close);
  }
}
