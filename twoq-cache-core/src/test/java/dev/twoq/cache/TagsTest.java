package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The core's part of tags, through the seam. */
@Timeout(60)
class TagsTest {
  record Named(List<String> names, BooleanSupplier evicted) implements Tags {
    Named(String... names) {
      this(List.of(names), () -> false);
    }

    @Override
    public boolean isOutdated() {
      return evicted.getAsBoolean();
    }
  }

  static void put(TwoQCache<Object, Object> cache, Object key, Object value, String... tags) {
    Engine.of(cache).openMiss(key, false).completeAsWrite(value, new Named(tags));
  }

  @ParameterizedTest
  @EnumSource
  void aTagRemovesExactlyTheEntriesWhoseLastWriteHadIt(EvictionPolicy policy) {
    AtomicLong nanos = new AtomicLong();
    TwoQCacheBuilder<Object, Object> builder =
        TwoQCache.builder().size(60).policy(policy).ticker(nanos::get);
    TwoQCache<Object, Object> cache =
        (policy.name().length() % 2 == 0 ? builder : builder.ttl(Duration.ofNanos(900))).build();
    Map<Object, List<String>> model = new HashMap<>();
    Random random = new Random(policy.name().hashCode());
    int removed = 0;
    for (int step = 0; step < 5000; step++) {
      nanos.incrementAndGet();
      int key = random.nextInt(100);
      int choice = random.nextInt(200);
      if (choice < 140) {
        String[] tags =
            random
                .ints(random.nextInt(4), 0, 25)
                .distinct()
                .mapToObj(tag -> "t" + tag)
                .toArray(String[]::new);
        put(cache, key, step, tags);
        model.put(key, List.of(tags));
      } else if (choice < 160) {
        cache.put(key, step);
        model.put(key, List.of());
      } else if (choice < 175) {
        cache.remove(key);
      } else if (choice == 175) {
        cache.resize(20 + random.nextInt(60));
      } else if (choice == 176) {
        cache.clear();
      } else {
        String tag = choice == 177 ? null : "t" + random.nextInt(25);
        List<Object> expected = new ArrayList<>(cache.keys());
        removed += expected.size();
        expected.removeIf(
            held -> tag == null ? !model.get(held).isEmpty() : model.get(held).contains(tag));
        removed -= expected.size();
        Engine.of(cache).removeTagged(tag);
        assertThat(Set.copyOf(cache.keys())).isEqualTo(Set.copyOf(expected));
        List<List<String>> left =
            expected.stream().map(model::get).filter(tags -> !tags.isEmpty()).toList();
        assertThat(Internals.tagged(cache))
            .containsExactly(
                left.size(), (int) left.stream().flatMap(List::stream).distinct().count());
      }
    }
    assertThat(removed).isGreaterThan(300);
    Internals.assertConsistent(cache);
  }

  @Test
  void theListenerHearsOfEachOfManyOnceAllAreGone() {
    List<Long> sizes = new ArrayList<>();
    AtomicReference<TwoQCache<Object, Object>> self = new AtomicReference<>();
    self.set(
        TwoQCache.builder()
            .size(5000)
            .removalListener((key, value, cause) -> sizes.add(self.get().size()))
            .build());
    IntStream.range(0, 3000)
        .forEach(key -> put(self.get(), key, key, key % 3 == 0 ? "kept" : "gone"));
    Engine.of(self.get()).removeTagged("gone");
    assertThat(sizes).hasSize(2000).containsOnly(1000L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"size", "clear", "removeIf", "put"})
  void entriesThatAreNotReleasedYetAreGoneForEveryPurpose(String release) {
    List<RemovalCause> causes = new ArrayList<>();
    TwoQCache<Object, Object> cache =
        TwoQCache.builder()
            .size(1001)
            .ttl(Duration.ofHours(1))
            .staleIfError(Duration.ofHours(1))
            .removalListener((key, value, cause) -> causes.add(cause))
            .build();
    put(cache, "kept", "old", "every");
    IntStream.range(0, 1000).forEach(key -> put(cache, key, "old", "gone", "every"));

    assertThat(Engine.of(cache).removeTagged(List.of("gone", "unused"), false))
        .containsExactly(1000, 0);
    assertThat(causes).hasSizeLessThan(200);
    assertThat(IntStream.range(0, 1000))
        .allMatch(key -> cache.get(key) == null && !cache.contains(key));
    assertThatThrownBy(
            () ->
                cache.get(
                    999,
                    key -> {
                      throw new IOException();
                    }))
        .isInstanceOf(LoadException.class);
    assertThat(cache.get("kept")).isEqualTo("old");

    switch (release) {
      case "size" -> assertThat(Engine.of(cache).countTagged("every")).isOne();
      case "clear" -> assertThat(cache.clear()).isOne();
      case "removeIf" -> assertThat(cache.removeIf((key, value) -> true)).isOne();
      default -> {
        IntStream.range(500, 1500).forEach(key -> put(cache, key, "new", "gone"));
        assertThat(cache.size()).isEqualTo(1001);
      }
    }
    assertThat(causes).hasSizeBetween(1000, 1001).containsOnly(RemovalCause.EXPLICIT);
    Internals.assertConsistent(cache);
  }

  @Test
  void anOutdatedResultIsNeitherStoredNorGivenToAWaiter() {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    Miss<Object> leader = Engine.of(cache).openMiss(1, false);
    assertThat(Engine.of(cache).openJointLoad(false).leadOrFollow(leader, "leader")).isNull();
    CompletableFuture<Object> waiter =
        cache.getAsync(1, key -> CompletableFuture.completedFuture("new"));
    leader.complete("old", new Named(List.of("t"), () -> true));
    assertThat(waiter.join()).isEqualTo("new");
    assertThat(cache.get(1)).isEqualTo("new");
  }

  @Test
  void aStaleValueGoesWithItsTag() {
    AtomicLong nanos = new AtomicLong();
    TwoQCache<Object, Object> cache =
        TwoQCache.builder()
            .ttl(Duration.ofNanos(10))
            .staleIfError(Duration.ofDays(1))
            .ticker(nanos::get)
            .build();
    put(cache, 1, "old", "t");
    nanos.set(100);
    Loader<Object, Object> failing =
        key -> {
          throw new IOException();
        };
    assertThat(cache.get(1, failing)).isEqualTo("old");
    Engine.of(cache).removeTagged("t");
    assertThatThrownBy(() -> cache.get(1, failing)).isInstanceOf(LoadException.class);
  }

  @Test
  void aCacheThatNeverHadATagIsNotLocked() {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    cache.put(1, 1);
    long before = Internals.changes(cache);
    Engine.of(cache).removeTagged("t");
    assertThat(Internals.changes(cache)).isEqualTo(before);
    assertThat(cache.contains(1)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 256})
  void aCacheInABudgetGrowsIntoItAndNoFurtherWithTagsOfItsOwnForEachEntry(int tags) {
    long total = 1 << 20;
    TwoQCache<Object, Object> cache = TwoQCache.builder().budget(MemoryBudget.of(total)).build();
    for (int key = 0; key < 20_000 / tags; key++) {
      String prefix = "entry " + key + " tag ";
      put(
          cache,
          key,
          key,
          IntStream.range(0, tags).mapToObj(tag -> prefix + tag).toArray(String[]::new));
      assertThat(cache.snapshot().bytes().orElseThrow()).isLessThanOrEqualTo(total);
    }
    assertThat(cache.snapshot().bytes().orElseThrow()).isGreaterThan(total * 9 / 10);
    assertThat(cache.size() * tags).isLessThan(total / 150);
  }
}
