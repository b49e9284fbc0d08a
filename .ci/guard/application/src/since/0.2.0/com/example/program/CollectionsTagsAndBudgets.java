package com.example.program;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Import;

/** Uses what release 0.2.0 added. */
public final class CollectionsTagsAndBudgets implements Runnable {
  @Override
  public void run() {
    boundsByMemory();
    cachesElementsWithTags();
  }

  private static void boundsByMemory() {
    MemoryBudget budget = MemoryBudget.of(8 << 20);
    TwoQCache<Object, Object> shared = TwoQCache.builder().budget(budget).build();
    TwoQCache<Object, Object> own =
        TwoQCache.builder().maxMemory(1 << 20).loadTimeout(Duration.ofMinutes(1)).build();
    List.of(shared, own).forEach(cache -> cache.get("key", key -> "value"));

    assertThat(budget.bytes()).isEqualTo(8 << 20);
    assertThat(shared.snapshot().share()).isPresent();
    assertThat(own.snapshot().bytes().orElseThrow()).isPositive();
    assertThat(own.stats().loadTimeouts()).isZero();
  }

  private static void cachesElementsWithTags() {
    try (var context = new AnnotationConfigApplicationContext()) {
      context.register(Application.class, TwoQCacheManager.class, Numbers.class);
      context.refresh();
      Numbers numbers = context.getBean(Numbers.class);

      numbers.findAll(List.of(1, 2, 3, 4));
      numbers.evictAll(List.of(1));
      numbers.evictTag(2);
      context.getBean(TwoQCacheManager.class).evictTag("number:3");

      assertThat(numbers.findAll(List.of(4, 3, 2, 1))).containsExactly(4, 3, 2, 1);
      assertThat(numbers.asked()).containsExactly(List.of(1, 2, 3, 4), List.of(3, 2, 1));
    }
  }

  @EnableCaching
  @Import(TwoQInterceptorAutoConfiguration.class)
  static class Application {}

  static class Numbers {
    private final List<List<Integer>> asked = new ArrayList<>();

    @CacheableEach(cacheNames = "numbers", resultKey = "#result", sync = true)
    @CacheTag("'number:' + #each")
    public List<Integer> findAll(List<Integer> numbers) {
      asked.add(numbers);
      return numbers;
    }

    @CacheEvictEach(cacheNames = "numbers", key = "#each", beforeInvocation = true)
    public void evictAll(List<Integer> numbers) {}

    @CacheEvictTag("'number:' + #number")
    public void evictTag(int number) {}

    public List<List<Integer>> asked() {
      return asked;
    }
  }
}
