package dev.twoq.cache;

import dev.twoq.cache.internal.budget.Budget;
import dev.twoq.cache.internal.store.MemoryBound;

/**
 * An amount of heap that several caches share. It goes to where a byte saves the most load time,
 * and what one cache does not use is free for the others.
 *
 * <pre>{@code
 * MemoryBudget budget = MemoryBudget.of(256 << 20);
 * TwoQCache<Long, Product> products = TwoQCache.<Long, Product>builder().budget(budget).build();
 * TwoQCache<String, Page> pages = TwoQCache.<String, Page>builder().budget(budget).build();
 * }</pre>
 *
 * <p>It has no thread, needs no closing, and does not keep its caches from being collected.
 */
public final class MemoryBudget {
  final Budget shared;

  private MemoryBudget(long bytes) {
    shared = new Budget(bytes);
  }

  /**
   * Makes a budget of so many bytes.
   *
   * @throws InvalidSettingException unless that is from 64 KB to the size of the heap
   */
  public static MemoryBudget of(long bytes) {
    return new MemoryBudget(MemoryBound.check("maxMemory", bytes, Budget.LEAST));
  }

  /** Returns the bytes that its caches may take together. */
  public long bytes() {
    return shared.total();
  }

  /**
   * Changes the budget. If it shrinks, this returns once the caches have evicted enough.
   *
   * @throws InvalidSettingException unless the bytes are from 64 KB to the size of the heap
   */
  public void resize(long bytes) {
    shared.resize(MemoryBound.check("maxMemory", bytes, Budget.LEAST));
  }
}
