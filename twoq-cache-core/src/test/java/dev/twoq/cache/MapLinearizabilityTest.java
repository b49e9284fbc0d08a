package dev.twoq.cache;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.store.Internals;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck holds {@code asMap()}, beside the cache's own put and remove, to a plain map. */
@Tag("slow")
class MapLinearizabilityTest {

  /** The first cache does more than the others, and Lincheck needs each run to be the same. */
  @BeforeAll
  static void buildTheFirstCache() {
    TwoQCache.builder().build();
  }

  /** All are on one key, so that every scenario is a race. */
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public abstract static class Operations {
    static final int KEY = 1;

    abstract Map<Integer, Integer> map();

    @Operation
    public Integer get() {
      return map().get(KEY);
    }

    @Operation
    public Integer put(@Param(name = "value") int value) {
      return map().put(KEY, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "value") int value) {
      return map().putIfAbsent(KEY, value);
    }

    @Operation
    public boolean replace(@Param(name = "value") int old, @Param(name = "value") int value) {
      return map().replace(KEY, old, value);
    }

    @Operation
    public Integer remove() {
      return map().remove(KEY);
    }

    @Operation
    public Integer computeIfAbsent(@Param(name = "value") int value) {
      return map().computeIfAbsent(KEY, key -> value);
    }

    @Operation
    public Integer compute() {
      return map().compute(KEY, (key, old) -> old == null ? (Integer) 1 : old == 2 ? null : 2);
    }

    @Operation
    public Integer merge(@Param(name = "value") int value) {
      return map().merge(KEY, value, Integer::sum);
    }

    @Operation
    public void putInCache(@Param(name = "value") int value) {
      setInCache(value);
    }

    @Operation
    public void removeFromCache() {
      setInCache(null);
    }

    abstract void setInCache(Integer valueOrNone);
  }

  public abstract static class OnCache extends Operations {
    final TwoQCache<Integer, Integer> cache;

    OnCache(TwoQCacheBuilder<Integer, Integer> builder) {
      cache = builder.ticker(() -> 0).build();
    }

    @Override
    Map<Integer, Integer> map() {
      return cache.asMap();
    }

    @Override
    void setInCache(Integer valueOrNone) {
      if (valueOrNone == null) {
        cache.remove(KEY);
      } else {
        cache.put(KEY, valueOrNone);
      }
    }

    @Validate
    public void validate() {
      Internals.assertConsistent(cache);
    }
  }

  public static class Plain extends OnCache {
    public Plain() {
      super(TwoQCache.builder());
    }
  }

  public static class Expiring extends OnCache {
    public Expiring() {
      super(TwoQCache.<Integer, Integer>builder().ttl(Duration.ofMinutes(1)));
    }
  }

  public static class Crowded extends OnCache {
    public Crowded() {
      super(TwoQCache.<Integer, Integer>builder().size(1 << 16));
      Internals.openWriteBuffer(cache);
    }
  }

  public static class Specification extends Operations {
    private final Map<Integer, Integer> map = new HashMap<>();

    @Override
    Map<Integer, Integer> map() {
      return map;
    }

    @Override
    void setInCache(Integer valueOrNone) {
      map.compute(KEY, (key, old) -> valueOrNone);
    }
  }

  /** Each run of the model checker takes seconds to start, so this has the case with most paths. */
  @Test
  void underModelChecking() {
    modelChecking()
        .iterations(10)
        .invocationsPerIteration(60)
        .threads(2)
        .actorsPerThread(2)
        .actorsBefore(1)
        .actorsAfter(1)
        .check(Crowded.class);
  }

  /** The put takes no lock, so it can come between a commit's check and its write. */
  @Test
  void aPutWithoutTheLockIsNotOverwritten() throws Exception {
    Method put = Operations.class.getMethod("putInCache", int.class);
    Method replace = Operations.class.getMethod("replace", int.class, int.class);
    modelChecking()
        .iterations(0)
        .invocationsPerIteration(200)
        .addCustomScenario(
            new ExecutionScenario(
                List.of(new Actor(put, List.of(1))),
                List.of(
                    List.of(new Actor(replace, List.of(1, 2))),
                    List.of(new Actor(put, List.of(3)))),
                List.of(new Actor(Operations.class.getMethod("get"), List.of())),
                null))
        .check(Plain.class);
  }

  /** A thread that waits for a key would seem to hang while the key's holder backs off. */
  private static ModelCheckingOptions modelChecking() {
    return new ModelCheckingOptions()
        .addGuarantee(forClasses(Internals.class.getName()).allMethods().ignore())
        .addGuarantee(forClasses(Mutex.class.getName()).methods("backOff").ignore())
        .loopBound(500)
        .minimizeFailedScenario(false)
        .sequentialSpecification(Specification.class);
  }

  @ParameterizedTest
  @ValueSource(classes = {Plain.class, Expiring.class, Crowded.class})
  void underStress(Class<?> operations) {
    new StressOptions()
        .iterations(6)
        .invocationsPerIteration(300)
        .threads(3)
        .actorsPerThread(3)
        .actorsBefore(1)
        .actorsAfter(1)
        .sequentialSpecification(Specification.class)
        .check(operations);
  }
}
