package dev.twoq.spring.internal.properties;

import java.util.Locale;

/** How the instances of an application keep their caches in agreement. */
public enum ClusterMode {
  /** Each instance is on its own. */
  NONE,
  /** Values stay local, and a write on one instance drops the entry on the others. */
  INVALIDATE,
  /** The same, with a second level in Redis that all instances share. */
  TWO_LEVEL;

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
