package dev.twoq.benchmarks.speed;

import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/** Keys that always miss. Each thread has its own, or one would follow the other and hit. */
@State(Scope.Thread)
public class OwnKeys extends Cursor {
  private static final int COUNT = 16 * Keys.CAPACITY;
  private Long[] keys;

  @Setup
  public void draw(ThreadParams thread) {
    keys = Keys.distinct((long) thread.getThreadIndex() * COUNT, COUNT);
  }

  Long next() {
    return next(keys);
  }
}
