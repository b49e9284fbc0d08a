package dev.twoq.cache.internal.store;

/** What a look-up found. */
public sealed interface Lookup {
  /** A value, as {@link Values} stores it. */
  record Hit(Object stored) implements Lookup {}

  /** No value. */
  record Absent() implements Lookup {}

  /** A value that this caller is to reload, while all others keep getting it. */
  record Due(Object stored) implements Lookup {}
}
