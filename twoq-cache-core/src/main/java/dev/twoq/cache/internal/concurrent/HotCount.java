package dev.twoq.cache.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * An exact count that a thread adds to with no atomic instruction, which would be a third of a hit.
 * Each cell belongs to one thread until that has been collected. A thread whose cell is another's
 * uses a {@link LongAdder}.
 */
public final class HotCount {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(Cell[].class);
  private static final int CELLS = 32;

  /** The padding keeps the counts of two cells off one cache line. */
  @SuppressWarnings("UnusedVariable")
  private static final class Cell extends WeakReference<Thread> {
    static final VarHandle COUNT = Handles.field(MethodHandles.lookup(), "count", long.class);

    long before1;
    long before2;
    long before3;
    long before4;
    long count;
    long after1;
    long after2;
    long after3;
    long after4;
    long after5;
    long after6;
    long after7;

    Cell(Thread owner, long count) {
      super(owner);
      this.count = count;
    }
  }

  private final @Nullable Cell[] cells = new Cell[CELLS];
  private final LongAdder shared = new LongAdder();

  /**
   * Adds one, and returns a number whose low bits take all values equally often. With it a caller
   * can do something once in so many calls, and touch no shared memory in between.
   */
  @SuppressWarnings("deprecation") // Thread.threadId() needs Java 19.
  public int increment() {
    Thread thread = Thread.currentThread();
    int index = (int) thread.getId() & (CELLS - 1);
    Cell cell = cells[index];
    if (cell != null && cell.refersTo(thread)) {
      long count = cell.count + 1;
      Cell.COUNT.setOpaque(cell, count);
      return (int) count;
    }
    if ((cell != null && !cell.refersTo(null)) || !takeOver(index, thread)) {
      shared.increment();
      return ThreadLocalRandom.current().nextInt();
    }
    return (int) countOf(cells[index]);
  }

  private boolean takeOver(int index, Thread thread) {
    Cell old = (Cell) CELL.getVolatile(cells, index);
    return (old == null || old.refersTo(null))
        && CELL.compareAndSet(cells, index, old, new Cell(thread, countOf(old) + 1));
  }

  private static long countOf(@Nullable Cell cell) {
    return cell == null ? 0 : (long) Cell.COUNT.getOpaque(cell);
  }

  public long sum() {
    long sum = shared.sum();
    for (int index = 0; index < CELLS; index++) {
      sum += countOf((Cell) CELL.getVolatile(cells, index));
    }
    return sum;
  }
}
