package dev.twoq.benchmarks.speed;

import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * A thread's own part of the requests for <i>churn</i>, which it repeats. If all went through the
 * whole, one would catch up with another, and from then on hit the keys that the other had put.
 */
@State(Scope.Thread)
public class Stretch {
  static final int REQUESTS = 1 << 22;

  private int start;
  private int end;
  private int position;

  @Setup
  public void choose(ThreadParams thread) {
    int length = REQUESTS / thread.getThreadCount();
    start = thread.getThreadIndex() * length;
    end = start + length;
    position = start;
  }

  Long next(Long[] requests) {
    if (position == end) {
      position = start;
    }
    return requests[position++];
  }
}
