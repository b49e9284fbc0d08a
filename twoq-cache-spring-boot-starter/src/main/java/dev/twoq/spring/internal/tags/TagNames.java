package dev.twoq.spring.internal.tags;

import java.util.List;
import java.util.Set;

/** What a tag may be. No message quotes one, since it may be somebody's name or number. */
public final class TagNames {
  public static final int MAX_LENGTH = 256;
  public static final int MAX_PER_ENTRY = 256;

  /**
   * Stands for every tag: it is evicted along with any other. An entry gets it when its real tags
   * are too many or unknown. No application can use it, and it never leaves the instance.
   */
  public static final String ANY = "";

  /** What the tags for tables and rows start with. */
  public static final String SQL = "twoq:sql:";

  private TagNames() {}

  /** Tells whether a tag is one that the starter makes, and not the application. */
  public static boolean isOurs(String tag) {
    return tag.equals(ANY) || tag.startsWith(SQL);
  }

  /** Returns the tag, or throws with a message that starts with the subject. */
  public static String check(String tag, String subject) {
    if (tag.isEmpty() || tag.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          subject + " has " + tag.length() + " characters, but it must have 1 to " + MAX_LENGTH);
    }
    return tag;
  }

  /** Adds tags to a set. Past the limit for one entry, {@link #ANY} replaces them all. */
  public static void merge(Set<String> into, List<String> more) {
    for (int i = 0; i < more.size(); i++) {
      into.add(more.get(i));
    }
    if (into.size() > MAX_PER_ENTRY || into.contains(ANY)) {
      into.clear();
      into.add(ANY);
    }
  }
}
