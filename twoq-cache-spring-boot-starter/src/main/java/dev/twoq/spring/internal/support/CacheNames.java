package dev.twoq.spring.internal.support;

/** Prepares the names of caches for messages. */
public final class CacheNames {
  private CacheNames() {}

  /** Keeps a name that was built from input from forging lines in a log. */
  public static String printable(String name) {
    return name.replaceAll("\\p{Cntrl}", "?");
  }
}
