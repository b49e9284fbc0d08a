package dev.twoq.benchmarks;

import org.openjdk.jol.info.GraphStats;

/** The bytes of objects, by JOL. */
public final class Footprint {
  static {
    // Lets JOL read the fields of records and lambdas.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private Footprint() {}

  /** Returns the bytes of the object and of all that it reaches. */
  public static long of(Object root) {
    return GraphStats.parseInstance(root).totalSize();
  }
}
