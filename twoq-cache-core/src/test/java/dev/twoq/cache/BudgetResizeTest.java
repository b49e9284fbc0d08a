package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class BudgetResizeTest {
  private final MemoryBudget budget = MemoryBudget.of(1 << 20);
  private final AtomicLong heard = new AtomicLong();
  private final List<TwoQCache<Integer, byte[]>> caches = List.of(newCache(), newCache());
  private int nextKey;

  private TwoQCache<Integer, byte[]> newCache() {
    return TwoQCache.<Integer, byte[]>builder()
        .budget(budget)
        .removalListener((key, value, cause) -> heard.incrementAndGet())
        .build();
  }

  private long fill() {
    for (int i = 0; i < 3000; i++) {
      caches.forEach(cache -> cache.put(nextKey++, new byte[1000]));
    }
    return bytes();
  }

  private long bytes() {
    caches.forEach(Internals::assertConsistent);
    return caches.stream().mapToLong(cache -> cache.snapshot().bytes().orElseThrow()).sum();
  }

  @Test
  void theCachesFollowTheBudgetDownAtOnceAndUpAsTheyAreWritten() {
    assertThat(fill()).isBetween(800L << 10, 1L << 20);
    budget.resize(256 << 10);
    assertThat(bytes()).isBetween(180L << 10, 256L << 10);
    assertThat(heard).hasValue(nextKey - caches.stream().mapToLong(TwoQCache::size).sum());
    assertThat(fill()).isBetween(180L << 10, 256L << 10);
    budget.resize(2 << 20);
    assertThat(fill()).isBetween(1600L << 10, 2L << 20);
  }

  @Test
  void aSizeThatIsRefusedChangesNothing() {
    assertThatThrownBy(() -> budget.resize(1000))
        .isInstanceOf(InvalidSettingException.class)
        .hasMessageStartingWith("maxMemory is '1000', but it must be from 64KB");
    assertThat(budget.bytes()).isEqualTo(1 << 20);
  }
}
