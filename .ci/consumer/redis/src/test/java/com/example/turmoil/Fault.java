package com.example.turmoil;

import com.example.servers.Server;
import com.example.servers.Topology;

/** What goes wrong with Redis. Each strikes, and returns the step that puts it right. */
enum Fault {
  NONE {
    @Override
    Runnable strike(Topology redis, Server master, String user) {
      return () -> {};
    }
  },

  /** One instance loses all its connections and cannot open new ones. The others go on. */
  CUT {
    @Override
    Runnable strike(Topology redis, Server master, String user) {
      redis.configure("ACL SETUSER " + user + " off");
      redis.nodes().forEach(node -> node.call("CLIENT", "KILL", "USER", user));
      return () -> redis.configure("ACL SETUSER " + user + " on");
    }
  },

  /** A master goes silent, and later runs the commands that their senders have given up on. */
  FREEZE {
    @Override
    Runnable strike(Topology redis, Server master, String user) {
      master.freeze();
      return master::thaw;
    }
  },

  /** A master dies, a replica takes over if there is one, and the dead one comes back empty. */
  KILL {
    @Override
    Runnable strike(Topology redis, Server master, String user) {
      boolean replicated = redis.hasReplicas();
      master.kill();
      if (replicated) {
        redis.failOver(master);
      }
      return master::start;
    }
  },

  /** A replica takes over from a master that is alive. */
  FAILOVER {
    @Override
    Runnable strike(Topology redis, Server master, String user) {
      redis.failOver(master);
      return () -> {};
    }
  };

  abstract Runnable strike(Topology redis, Server master, String user);
}
