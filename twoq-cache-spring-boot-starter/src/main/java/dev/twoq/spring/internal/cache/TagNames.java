package dev.twoq.spring.internal.cache;

/** What a tag may be. No message quotes one, since it may be somebody's name or number. */
public final class TagNames {
  public static final int MAX_LENGTH = 256;
  public static final int MAX_PER_ENTRY = 256;

  private TagNames() {}

  /** Returns the tag, or throws with a message that starts with the subject. */
  public static String check(String tag, String subject) {
    if (tag.isEmpty() || tag.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          subject + " has " + tag.length() + " characters, but it must have 1 to " + MAX_LENGTH);
    }
    return tag;
  }
}
