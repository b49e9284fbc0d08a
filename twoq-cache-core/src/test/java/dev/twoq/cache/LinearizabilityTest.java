package dev.twoq.cache;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck holds concurrent get, put, putIfAbsent, remove and load to a plain map. */
@Tag("slow")
class LinearizabilityTest {

  /** The first cache does more than the others, and Lincheck needs each run to be the same. */
  @BeforeAll
  static void buildTheFirstCache() {
    TwoQCache.builder().build();
  }

  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:9")
  public abstract static class Operations {
    final TwoQCache<Integer, Integer> cache;

    Operations(TwoQCacheBuilder<Integer, Integer> builder) {
      cache = builder.ticker(() -> 0).build();
    }

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return cache.get(key);
    }

    @Operation
    public void put(@Param(name = "key") int key, int value) {
      cache.put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, int value) {
      Cached<Integer> present = cache.putIfAbsent(key, value);
      return present == null ? null : present.value();
    }

    @Operation
    public boolean remove(@Param(name = "key") int key) {
      return cache.remove(key);
    }

    @Operation
    public Integer load(@Param(name = "key") int key, int value) {
      return cache.get(key, k -> value);
    }

    @Validate
    public void validate() {
      Internals.assertConsistent(cache);
    }
  }

  public static class TwoQ extends Operations {
    public TwoQ() {
      super(TwoQCache.builder());
    }
  }

  public static class Adaptive extends Operations {
    public Adaptive() {
      super(TwoQCache.<Integer, Integer>builder().policy(EvictionPolicy.ADAPTIVE));
    }
  }

  public static class Expiring extends Operations {
    public Expiring() {
      super(TwoQCache.<Integer, Integer>builder().ttl(Duration.ofMinutes(1)));
    }
  }

  public static class Crowded extends Operations {
    public Crowded() {
      super(TwoQCache.<Integer, Integer>builder().size(1 << 16));
      Internals.openWriteBuffer(cache);
    }
  }

  public static class PlainMap {
    private final Map<Integer, Integer> map = new HashMap<>();

    public Integer get(int key) {
      return map.get(key);
    }

    public void put(int key, int value) {
      map.put(key, value);
    }

    public Integer putIfAbsent(int key, int value) {
      return map.putIfAbsent(key, value);
    }

    public boolean remove(int key) {
      return map.remove(key) != null;
    }

    public Integer load(int key, int value) {
      return map.computeIfAbsent(key, k -> value);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {TwoQ.class, Adaptive.class, Expiring.class, Crowded.class})
  void underModelChecking(Class<?> operations) {
    new ModelCheckingOptions()
        .addGuarantee(forClasses(Internals.class.getName()).allMethods().ignore())
        .iterations(20)
        .invocationsPerIteration(200)
        .threads(2)
        .actorsPerThread(3)
        .actorsBefore(1)
        .actorsAfter(2)
        .sequentialSpecification(PlainMap.class)
        .check(operations);
  }

  @ParameterizedTest
  @ValueSource(classes = {TwoQ.class, Adaptive.class, Expiring.class, Crowded.class})
  void underStress(Class<?> operations) {
    new StressOptions()
        .iterations(25)
        .invocationsPerIteration(1000)
        .threads(3)
        .actorsPerThread(3)
        .actorsBefore(1)
        .actorsAfter(2)
        .sequentialSpecification(PlainMap.class)
        .check(operations);
  }
}
