package dev.twoq.spring.internal.load;

import dev.twoq.spring.internal.transaction.ChangeHistory;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a load's reads from tracked tables, apart from their tags.
 *
 * @param asOf the stamp of {@link ChangeHistory} as of which the oldest may have been made
 * @param any whether it has run a query, or has used the entry of a load that has
 * @param unseen why some could not be seen, as part of a sentence
 * @param uncommitted whether they may include the caller's own writes
 */
public record LoadReads(long asOf, boolean any, @Nullable String unseen, boolean uncommitted) {
  public static final LoadReads UNCOMMITTED =
      new LoadReads(ChangeHistory.UNDATED, false, null, true);
  static final LoadReads NONE = new LoadReads(ChangeHistory.UNDATED, false, null, false);
  static final LoadReads SOME = new LoadReads(ChangeHistory.UNDATED, true, null, false);

  /** Those of a value that has come to the cache without a load. */
  public static final LoadReads BY_HAND =
      unseen(
          "the value was put into the cache, and not loaded by it. Use @Cacheable with this library's interceptor, or Cache.get(key, loader)");

  static final LoadReads NO_TABLE =
      unseen(
          "it read no table on its own thread. Run the queries on the method's thread and through a DataSource bean, or switch track-tables off for this cache");

  static final LoadReads ONLY_FROM_SESSION =
      unseen(
          "it ran no query on its own thread, perhaps since its JPA or MyBatis session had the answer already. Call the cached method before reading the same rows, or set spring.jpa.open-in-view to false");

  static final LoadReads OTHER_THREAD =
      unseen(
          "it ended on another thread, whose queries cannot be seen. Cache the blocking method that runs the queries instead");

  public static LoadReads unseen(String reason) {
    return new LoadReads(ChangeHistory.UNDATED, false, reason, false);
  }

  LoadReads and(LoadReads more) {
    return new LoadReads(
        Math.min(asOf, more.asOf),
        any || more.any,
        unseen != null ? unseen : more.unseen,
        uncommitted || more.uncommitted);
  }
}
