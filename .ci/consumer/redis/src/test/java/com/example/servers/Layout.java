package com.example.servers;

/** The kinds of topology, for a test that runs on each. */
public enum Layout {
  SINGLE,
  SENTINEL,
  CLUSTER,
  CLUSTER_WITH_REPLICAS;

  public Topology start() {
    return switch (this) {
      case SINGLE -> new Single();
      case SENTINEL -> new Sentinel();
      case CLUSTER -> Cluster.ofMasters();
      case CLUSTER_WITH_REPLICAS -> Cluster.withReplicas();
    };
  }
}
