package dev.twoq.cache.internal.sizing;

/** A string's characters, which take one byte each unless any of them needs two. */
final class Text implements Interior {
  /** Up to here, looking at each character is the quicker way. */
  private static final int SHORT = 48;

  private static final int MOST_LOOKED_AT = 1 << 16;

  private final Layout layout;
  private final Class<?> narrow = coding("a");

  /** False on a JDK whose spliterators do not give the coding away. */
  private final boolean tells = narrow != coding(String.valueOf(Character.MAX_VALUE));

  Text(Layout layout) {
    this.layout = layout;
  }

  private static Class<?> coding(String text) {
    return text.chars().spliterator().getClass();
  }

  @Override
  public void explore(Object object, Walk walk) {
    String text = (String) object;
    walk.add(layout.array(layout.compactStrings() && isNarrow(text) ? 1 : 2, text.length()));
  }

  private boolean isNarrow(String text) {
    return (tells && text.length() > SHORT) ? coding(text) == narrow : looksNarrow(text);
  }

  static boolean looksNarrow(CharSequence text) {
    int bits = 0;
    for (int i = Math.min(text.length(), MOST_LOOKED_AT) - 1; i >= 0; i--) {
      bits |= text.charAt(i);
    }
    return bits <= 0xFF;
  }
}
