package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Array;
import java.util.Arrays;

/** An array's slots, and its elements. */
final class ArrayInterior implements Interior {
  private final Layout layout;
  private final int width;

  ArrayInterior(Layout layout, Class<?> element) {
    this.layout = layout;
    width = layout.width(element);
  }

  @Override
  public void explore(Object array, Walk walk) {
    walk.add(layout.array(width, Array.getLength(array)));
    if (array instanceof Object[] elements) {
      Elements.explore(Arrays.asList(elements), elements.length, walk);
    }
  }
}
