package com.example.fleet;

/** The cluster modes. */
public enum Mode {
  INVALIDATE,
  TWO_LEVEL;

  public String property() {
    return "twoq.cluster.mode=" + (this == INVALIDATE ? "invalidate" : "two-level");
  }
}
