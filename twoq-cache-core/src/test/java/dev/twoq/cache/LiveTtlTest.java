package dev.twoq.cache;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.EntryState;
import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A ttl that changes while the cache runs, and what the cache tells of one entry. */
class LiveTtlTest {
  private static final long TICK = 999_999_937;

  private static final long NEVER = Long.MAX_VALUE / 2;

  private final FakeTicker ticker = new FakeTicker(-5);

  private TwoQCacheBuilder<Integer, Integer> builder() {
    return TwoQCache.<Integer, Integer>builder().ticker(ticker);
  }

  private static Duration ticks(long count) {
    return Duration.ofNanos(count * TICK);
  }

  /** An entry of the model. It is dated unless it was written while the cache had no clock. */
  private record Held(int value, boolean dated, long written, long expires, boolean own) {}

  @ParameterizedTest
  @ValueSource(strings = {"plain", "memory", "advisor", "ttl", "expiry", "idle"})
  void agreesWithAModel(String kind) {
    for (int seed = 0; seed < 25; seed++) {
      Random random = new Random(seed);
      TwoQCacheBuilder<Integer, Integer> builder = builder().advisor(kind.equals("advisor"));
      switch (kind) {
        case "memory" -> builder.budget(MemoryBudget.of(1 << 20));
        case "ttl" -> builder.ttl(ticks(30));
        case "expiry" -> builder.expiry((key, value) -> key % 3 == 0 ? ticks(20) : null);
        case "idle" -> builder.timeToIdle(ticks(100_000));
        default -> {}
      }
      TwoQCache<Integer, Integer> cache = builder.build();
      Engine<Integer, Integer> engine = Engine.of(cache);
      Map<Integer, Held> model = new HashMap<>();
      boolean clock = List.of("ttl", "expiry", "idle").contains(kind);
      long ttl = kind.equals("ttl") ? 30 : NEVER;
      long now = 0;
      for (int step = 0; step < 250; step++) {
        String where = "seed " + seed + ", step " + step;
        int key = random.nextInt(12);
        int action = random.nextInt(40);
        if (action < 14) {
          boolean own = kind.equals("expiry") && key % 3 == 0;
          cache.put(key, step);
          model.put(key, new Held(step, clock, now, now + (own ? 20 : ttl), own));
        } else if (action < 22) {
          int passed = random.nextInt(5);
          ticker.advance(ticks(passed));
          now += passed;
        } else if (action < 24) {
          ttl = random.nextInt(4) == 0 ? NEVER : 1 + random.nextInt(40);
          engine.setTtl(ttl == NEVER ? null : ticks(ttl));
          for (Map.Entry<Integer, Held> each : model.entrySet()) {
            Held old = each.getValue();
            long written = clock ? old.written : now;
            long expires = old.own ? old.expires : written + ttl;
            each.setValue(new Held(old.value, old.dated, written, expires, old.own));
          }
          clock |= ttl != NEVER;
        } else if (action == 24) {
          cache.remove(key);
          model.remove(key);
        }
        long time = now;
        model.values().removeIf(held -> held.expires <= time);
        Held held = model.get(key);
        assertThat(cache.get(key)).as(where).isEqualTo(held == null ? null : held.value);
        if (action > 34) {
          assertThat(cache.size()).as(where).isEqualTo(model.size());
          Internals.assertConsistent(cache);
        }
        if (action > 34 && held != null) {
          EntryState state = engine.stateOf(key);
          long left = kind.equals("idle") ? 100_000 * TICK : -1;
          assertThat(List.of(state.ageNanos(), state.nanosLeft()))
              .as(where)
              .containsExactly(
                  held.dated ? (now - held.written) * TICK : -1,
                  held.expires >= NEVER ? left : (held.expires - now) * TICK);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void aLongerTtlProlongsLiveEntriesAndBringsNoneBack(double jitter) {
    TwoQCache<Integer, Integer> cache =
        builder().size(1000).ttl(ofSeconds(10)).ttlJitter(jitter).staleIfError(ofHours(1)).build();
    for (int key = 0; key < 200; key++) {
      cache.put(key, key);
      ticker.advance(Duration.ofMillis(100));
    }
    List<Integer> live = cache.keys();
    Engine.of(cache).setTtl(ofMinutes(1));
    Engine.of(cache).setTtl(ofHours(1));
    assertThat(cache.keys()).isSubsetOf(live);
    ticker.advance(ofMinutes(20));
    assertThat(cache.keys()).isSubsetOf(live).contains(151, 199);
  }

  @Test
  void aShortTtlOfLongAgoDoesNotTakeTheStaleValuesOfToday() {
    TwoQCache<Integer, Integer> cache =
        builder().ttl(ofSeconds(90)).staleIfError(ofHours(1)).build();
    ticker.advance(ofHours(1));
    Engine.of(cache).setTtl(ofHours(1));
    ticker.advance(ofHours(24));
    cache.put(1, 1);
    ticker.advance(ofMinutes(90));
    Engine.of(cache).setTtl(ofHours(2));
    assertThat(cache.get(1)).isNull();
    assertThat(cache.get(1, key -> 1 / (key - 1))).isEqualTo(1);
  }

  @Test
  void aCacheReadsNoClockUntilItHasATtl() {
    AtomicLong reads = new AtomicLong();
    TwoQCache<Integer, Integer> cache = builder().ticker(reads::incrementAndGet).build();
    Engine.of(cache).setTtl(null);
    cache.put(1, 1);
    cache.get(1);
    Engine.of(cache).stateOf(1);
    assertThat(reads).hasValue(0);
    Engine.of(cache).setTtl(ofHours(1));
    assertThat(cache.get(1)).isEqualTo(1);
    assertThat(reads).hasPositiveValue();
  }

  /** The ticker is read after the write's lifetime is fixed, and before it takes the lock. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWriteThatIsUnderWayGetsTheNewTtl(boolean buffered) {
    AtomicReference<Runnable> atNextRead = new AtomicReference<>(() -> {});
    TwoQCache<Integer, Integer> cache =
        builder()
            .size(100_000)
            .ttl(ofHours(1))
            .ticker(
                () -> {
                  atNextRead.getAndSet(() -> {}).run();
                  return ticker.getAsLong();
                })
            .build();
    atNextRead.set(
        () -> {
          Engine.of(cache).setTtl(ofSeconds(10));
          assertThat(buffered && Internals.openWriteBuffer(cache)).isEqualTo(buffered);
        });
    cache.put(1, 1);
    assertThat(cache.get(1)).isEqualTo(1);
    ticker.advance(ofSeconds(10));
    assertThat(cache.get(1)).isNull();
  }

  @Test
  void aLoadThatIsUnderWayGetsTheFirstTtl() {
    TwoQCache<Integer, Integer> cache = builder().build();
    cache.get(
        1,
        key -> {
          Engine.of(cache).setTtl(ofSeconds(10));
          return 1;
        });
    assertThat(cache.get(1)).isEqualTo(1);
    ticker.advance(ofSeconds(10));
    assertThat(cache.get(1)).isNull();
  }

  @Test
  void noWriteThatRacesWithAChangeOutlivesIt() {
    for (int round = 0; round < 20; round++) {
      TwoQCache<Integer, Integer> cache = builder().size(2000).build();
      CyclicBarrier start = new CyclicBarrier(3);
      IntFunction<CompletableFuture<Void>> writer =
          seed ->
              CompletableFuture.runAsync(
                  () -> {
                    meet(start);
                    new Random(seed).ints(3000, 0, 2500).forEach(key -> cache.put(key, key));
                  },
                  task -> new Thread(task).start());
      List<CompletableFuture<Void>> writers = List.of(writer.apply(round), writer.apply(~round));
      meet(start);
      Engine.of(cache).setTtl(ofHours(1));
      Engine.of(cache).setTtl(ofSeconds(10));
      writers.forEach(CompletableFuture::join);
      Internals.assertConsistent(cache);
      assertThat(cache.size()).isEqualTo(2000);
      ticker.advance(ofSeconds(10));
      assertThat(cache.size()).isZero();
    }
  }

  private static void meet(CyclicBarrier barrier) {
    assertThatCode(barrier::await).doesNotThrowAnyException();
  }

  @Test
  void theListenerHearsOfEntriesFromBeforeTheClock() {
    List<String> heard = new ArrayList<>();
    TwoQCache<Integer, Integer> cache =
        builder().removalListener((key, value, cause) -> heard.add(value + " " + cause)).build();
    List.of(1, 2, 3).forEach(key -> cache.put(key, key));
    Engine.of(cache).setTtl(ofSeconds(10));
    ticker.advance(ofSeconds(5));
    cache.put(1, 1);
    cache.put(2, 20);
    ticker.advance(ofSeconds(5));
    assertThat(cache.keys()).containsExactlyInAnyOrder(1, 2);
    assertThat(heard).containsExactly("2 REPLACED", "3 EXPIRED");
  }

  @Test
  void aTtlBelowNullTtlAndRefreshAfterOverridesThem() {
    TwoQCache<Integer, Integer> cache =
        builder().ttl(ofHours(1)).nullTtl(ofMinutes(5)).refreshAfter(ofMinutes(30)).build();
    cache.put(1, null);
    cache.put(2, 2);
    Engine.of(cache).setTtl(ofSeconds(10));
    cache.put(3, null);
    ticker.advance(ofSeconds(9));
    assertThat(cache.keys()).hasSize(3);
    ticker.advance(ofSeconds(1));
    assertThat(cache.keys()).isEmpty();
  }

  @Test
  void oneCallerRefreshesAnEntryThatOutlivesATtlBelowRefreshAfter() {
    TwoQCache<Integer, Integer> cache =
        builder()
            .ttl(ofHours(1))
            .refreshAfter(ofMinutes(30))
            .expiry((key, value) -> ofHours(2))
            .build();
    cache.put(1, 1);
    Engine.of(cache).setTtl(ofSeconds(10));
    ticker.advance(ofMinutes(31));
    assertThat(cache.get(1)).as("the caller that is to refresh").isNull();
    ticker.advance(ofSeconds(1));
    assertThat(cache.get(1)).isEqualTo(1);
  }

  /** All have one hash. A key runs a task when it is compared with another. */
  private record Colliding(int id, Runnable onMeetingAnother) {
    @Override
    public boolean equals(Object other) {
      boolean same = other instanceof Colliding key && key.id == id;
      if (!same) {
        onMeetingAnother.run();
      }
      return same;
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  @Test
  void aPutThatBeganBeforeTheFirstTtlIsNotLostToAConditionalWrite() {
    TwoQCache<Colliding, String> cache =
        TwoQCache.<Colliding, String>builder().ticker(ticker).build();
    Colliding key = new Colliding(1, () -> {});
    cache.put(key, "first");
    CompletableFuture<Boolean> paused = new CompletableFuture<Boolean>().orTimeout(20, SECONDS);
    CompletableFuture<Boolean> resumed = new CompletableFuture<Boolean>().orTimeout(20, SECONDS);
    Colliding pausing =
        new Colliding(
            1,
            () -> {
              paused.complete(true);
              resumed.join();
            });

    // Both writers meet this load's claim: the put before it swaps the value, and the replace after
    // it has compared the value.
    CompletableFuture<String> loaded = new CompletableFuture<>();
    var load = cache.getAsync(new Colliding(2, () -> {}), other -> loaded);
    CompletableFuture<Void> put =
        CompletableFuture.runAsync(
                () -> cache.put(pausing, "put"), task -> new Thread(task).start())
            .orTimeout(20, SECONDS);
    paused.join();
    Engine.of(cache).setTtl(ofHours(1));
    Colliding resuming =
        new Colliding(
            1,
            () -> {
              resumed.complete(true);
              put.join();
            });
    cache.asMap().replace(resuming, "first", "replaced");
    put.join();
    loaded.complete("loaded");
    load.join();

    // Whichever came first, the put's value is the last.
    assertThat(cache.get(key)).isEqualTo("put");
  }

  @Test
  void staleIfErrorCountsFromTheNewDeadline() {
    TwoQCache<Integer, Integer> cache =
        builder().ttl(ofHours(1)).staleIfError(ofMinutes(2)).build();
    cache.put(1, 1);
    ticker.advance(ofMinutes(2));
    cache.put(2, 2);
    ticker.advance(ofMinutes(2));
    Engine.of(cache).setTtl(ofMinutes(1));
    Loader<Integer, Integer> failing =
        key -> {
          throw new IllegalStateException("down");
        };
    assertThat(cache.get(2)).isNull();
    assertThat(cache.get(2, failing)).isEqualTo(2);
    assertThatThrownBy(() -> cache.get(1, failing)).hasStackTraceContaining("down");
  }

  @Test
  void shortenedEntriesKeepTheirJitter() {
    TwoQCache<Integer, Integer> cache = builder().size(1000).ttl(ofHours(1)).ttlJitter(0.5).build();
    IntStream.range(0, 1000).forEach(key -> cache.put(key, key));
    Engine.of(cache).setTtl(ofSeconds(100));
    ticker.advance(ofSeconds(75));
    assertThat(cache.size()).isBetween(350L, 650L);
    ticker.advance(ofSeconds(25));
    assertThat(cache.size()).isZero();
  }

  @Test
  void askingIsNoUse() {
    TwoQCache<Integer, Integer> cache = builder().timeToIdle(ofSeconds(10)).build();
    cache.put(1, 1);
    CacheStats before = cache.stats();
    ticker.advance(ofSeconds(6));
    Engine.of(cache).stateOf(1);
    assertThat(Engine.of(cache).stateOf(2)).isNull();
    assertThat(Engine.of(cache).stateOf(1))
        .isEqualTo(new EntryState(6_000_000_000L, 4_000_000_000L, "recent", 0));
    assertThat(cache.stats()).isEqualTo(before);
    ticker.advance(ofSeconds(4));
    assertThat(Engine.of(cache).stateOf(1)).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void theEntriesQueuesAddUpToTheSnapshot(EvictionPolicy policy) {
    TwoQCache<Integer, Integer> cache = builder().size(100).policy(policy).build();
    new Random(1).ints(600, 0, 200).forEach(key -> cache.get(key, same -> same));
    Map<String, Long> counted = new TreeMap<>();
    cache
        .keys()
        .forEach(key -> counted.merge(Engine.of(cache).stateOf(key).queue(), 1L, Long::sum));
    Map<String, Long> shown = new TreeMap<>();
    cache.snapshot().queues().forEach((name, queue) -> shown.put(name, queue.size()));
    shown.remove("ghost");
    shown.values().removeIf(size -> size == 0);
    assertThat(counted).isEqualTo(shown);
  }
}
