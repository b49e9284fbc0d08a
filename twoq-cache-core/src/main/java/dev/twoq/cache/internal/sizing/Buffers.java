package dev.twoq.cache.internal.sizing;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.ShortBuffer;

/** The memory behind a buffer of {@code java.nio}, on the heap or off it. */
final class Buffers implements Interior {
  private final Layout layout;

  Buffers(Layout layout) {
    this.layout = layout;
  }

  @Override
  public void explore(Object object, Walk walk) {
    Buffer buffer = (Buffer) object;
    if (buffer.hasArray()) {
      walk.reach(buffer.array());
      return;
    }
    long bytes = (long) buffer.capacity() * elementWidth(buffer);
    walk.add(buffer.isDirect() ? bytes : layout.array(1, bytes));
    // It may be a slice that keeps a far larger buffer alive, and no public method tells.
    walk.cannotSeeInside();
  }

  private static int elementWidth(Buffer buffer) {
    if (buffer instanceof ByteBuffer) {
      return 1;
    } else if (buffer instanceof CharBuffer || buffer instanceof ShortBuffer) {
      return 2;
    }
    return buffer instanceof IntBuffer || buffer instanceof FloatBuffer ? 4 : 8;
  }
}
