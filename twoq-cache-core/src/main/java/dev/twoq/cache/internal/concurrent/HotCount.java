package dev.twoq.cache.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * An exact count that a thread adds to with no atomic instruction, which would be a third of a hit.
 * Each place, in all counts at once, belongs to one thread until that has been collected. A thread
 * whose place is another's uses a {@link LongAdder}.
 */
public final class HotCount {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(Cell[].class);
  private static final VarHandle OWNER = MethodHandles.arrayElementVarHandle(Owner[].class);
  private static final int CELLS = 32;
  private static final int CELL_BYTES = 128;

  /** Apart from the counts, so that a heap tool does not charge a cache for the threads. */
  private static final @Nullable Owner[] OWNERS = new Owner[CELLS];

  private static final class Owner extends WeakReference<Thread> {
    Owner(Thread thread) {
      super(thread);
    }
  }

  /** The padding keeps the counts of two cells off one cache line. */
  @SuppressWarnings("UnusedVariable")
  private static final class Cell {
    static final VarHandle COUNT = Handles.field(MethodHandles.lookup(), "count", long.class);

    long before1;
    long before2;
    long before3;
    long before4;
    long before5;
    long before6;
    long count;
    long after1;
    long after2;
    long after3;
    long after4;
    long after5;
    long after6;
    long after7;

    int increment() {
      long next = count + 1;
      COUNT.setOpaque(this, next);
      return (int) next;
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
    Owner owner = OWNERS[index];
    Cell cell = cells[index];
    if (owner == null || !owner.refersTo(thread) || cell == null) {
      return incrementSlowly(index, owner, thread);
    }
    return cell.increment();
  }

  /**
   * Takes the place if it is free. This is one method, so that a hit's code has one call for it.
   */
  private int incrementSlowly(int index, @Nullable Owner owner, Thread thread) {
    boolean owned =
        (owner == null || owner.refersTo(null))
            ? OWNER.compareAndSet(OWNERS, index, owner, new Owner(thread))
            : owner.refersTo(thread);
    if (!owned) {
      shared.increment();
      return ThreadLocalRandom.current().nextInt();
    }
    Cell cell = cells[index];
    if (cell == null) {
      cell = new Cell();
      CELL.setRelease(cells, index, cell);
    }
    return cell.increment();
  }

  private static long countOf(@Nullable Cell cell) {
    return cell == null ? 0 : (long) Cell.COUNT.getOpaque(cell);
  }

  /** Returns the heap that the threads' cells take. */
  public long bytesOfCells() {
    long bytes = 0;
    for (Cell cell : cells) {
      bytes += cell == null ? 0 : CELL_BYTES;
    }
    return bytes;
  }

  public long sum() {
    long sum = shared.sum();
    for (int index = 0; index < CELLS; index++) {
      sum += countOf((Cell) CELL.getVolatile(cells, index));
    }
    return sum;
  }
}
