package dev.twoq.spring.internal.store;

import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.findings.Origin;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches the source of a cache with {@code track-tables}. It gives what a load reads to the load's
 * context as tags, and evicts those tags when the source is written.
 */
public interface ReadTracker {
  /** The bean that makes one for each such cache. */
  interface Factory {
    /** Says what the application lacks for it, if anything. */
    Optional<String> whatIsMissing();

    ReadTracker track(LocalStore cache, @Nullable Findings findings);
  }

  /**
   * Tells whether the calling thread may have writes that are not committed.
   *
   * @param writing whether it is in one of Spring's transactions that is not read-only
   */
  boolean callerMayHaveWritten(boolean writing);

  /** Tells whether a value with these tags may lack those writes. */
  boolean lacksCallersWrites(List<String> tags, boolean writing);

  /** Hears that a look-up has missed because of them. */
  void countBypass();

  /** Calls the source of the load whose context is on this thread. */
  <R extends @Nullable Object> R load(Supplier<R> source);

  /** Tells whether a result may be stored, and reports why not. */
  boolean admits(@Nullable Object value, List<String> tags, @Nullable Origin origin);

  /** Reports that a value is not stored, because what it was read from could not be seen. */
  void reportUnseen(String reason, @Nullable Origin origin);

  /** Hears how many of the cache's entries have gone with a tag. */
  void evicted(String tag, int entries);
}
