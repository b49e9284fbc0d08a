package dev.twoq.benchmarks.speed;

import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A thread's own place in the shared requests, whose number is a power of two. */
@State(Scope.Thread)
public class Cursor {
  int position = ThreadLocalRandom.current().nextInt();

  <T> T next(T[] requests) {
    return requests[position++ & (requests.length - 1)];
  }
}
