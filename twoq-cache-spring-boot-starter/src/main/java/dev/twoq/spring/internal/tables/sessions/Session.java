package dev.twoq.spring.internal.tables.sessions;

import dev.twoq.spring.internal.load.LoadContext;

/** A unit of work that Spring has bound to a thread. The defaults are those of MyBatis. */
interface Session {
  /** Returns what stays the same for the session's life, and does not outlive it. */
  Object identity();

  default boolean holdsObjects() {
    return true;
  }

  /** Tells whether it may have changes that no statement has shown yet. */
  default boolean mayHaveChanges() {
    return false;
  }

  default boolean manages(Object entity) {
    return false;
  }

  /** Readies it for a load, and returns what undoes that. */
  default Runnable enter(LoadContext load) {
    return () -> {};
  }
}
