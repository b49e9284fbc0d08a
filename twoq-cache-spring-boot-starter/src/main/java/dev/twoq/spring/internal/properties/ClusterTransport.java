package dev.twoq.spring.internal.properties;

import java.util.Locale;

/** What carries invalidations between the instances. */
public enum ClusterTransport {
  /** Redis's pub/sub, in either mode. */
  REDIS,
  /** PostgreSQL's LISTEN and NOTIFY, in invalidate mode. */
  POSTGRES;

  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
