package dev.twoq.spring.internal.tables.effects;

import dev.twoq.spring.internal.tags.TagNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tags for tables and rows. They travel to other instances and to Redis, so their text is a
 * stored format, of which this is version 1.
 *
 * <table>
 *   <caption>An entry goes when a write has one of its tags</caption>
 *   <tr><th>Tag<th>A read has it if it<th>A write has it if it
 *   <tr><td>{@link #EVERY}<td>always<td>is not understood
 *   <tr><td>{@link #ANY_TABLE}<td>is not understood<td>always
 *   <tr><td>{@link #table}<td>may read any row<td>changes the table
 *   <tr><td>{@link #row}<td>is by key<td>is by key
 *   <tr><td>{@link #rows}<td>is by key<td>may change any row
 *   <tr><td>{@link #absent}<td>is by key, and may have found no row<td>may add a key
 * </table>
 *
 * <p>A name has no schema and no database, so tables of one name evict each other's entries.
 */
public final class TableTags {
  private static final String PREFIX = TagNames.SQL + "1:";
  private static final int MAX_NAME = 128;
  private static final int MAX_KEY = 64;

  public static final String EVERY = PREFIX + "every:*";
  public static final String ANY_TABLE = PREFIX + "any:*";

  /** What {@link #tableOf} gives for those two. */
  public static final String ALL_TABLES = "*";

  /** The tags of a read that is not understood. */
  public static final List<String> READ_ALL = List.of(EVERY, ANY_TABLE);

  /** Those of such a write. */
  public static final List<String> WRITE_ALL = List.of(EVERY);

  private TableTags() {}

  public static String table(String table) {
    return tag("table", table);
  }

  public static String rows(String table) {
    return tag("rows", table);
  }

  static String absent(String table) {
    return tag("absent", table);
  }

  /** Takes a key without a colon. */
  static String row(String table, String key) {
    return tag("=" + (key.length() > MAX_KEY ? Integer.toHexString(key.hashCode()) : key), table);
  }

  private static String tag(String kind, String table) {
    return PREFIX + kind + ":" + (table.length() > MAX_NAME ? table.substring(0, MAX_NAME) : table);
  }

  /** Returns the tags of a write to any rows of a table. */
  public static List<String> writeOf(String table) {
    return List.of(ANY_TABLE, table(table), rows(table));
  }

  /** Returns the table that a tag is about, or null for a tag of another kind. */
  public static @Nullable String tableOf(String tag) {
    return tag.startsWith(PREFIX) ? tag.substring(tag.indexOf(':', PREFIX.length()) + 1) : null;
  }
}
