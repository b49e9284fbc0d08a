package dev.twoq.spring.differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.SpringBootVersion;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.context.annotation.AnnotationConfigUtils;

/**
 * Makes the same random calls through our interceptor and through Spring's, and compares all that
 * can be observed. No call overlaps another or writes to its own key, since there ours is meant to
 * differ, as it is in the {@link KnownDifferences}. {@code -Ddifferential.seed} and {@code
 * -Ddifferential.rounds} search further.
 */
class DifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int ROUNDS = Integer.getInteger("differential.rounds", 4);

  @ParameterizedTest
  @EnumSource
  void meansWhatSpringMeans(Setup setup) {
    Map<String, String> differences = new TreeMap<>();
    Set<String> seen = new TreeSet<>();
    try (Side ours = new Side("--setup=" + setup);
        Side springs = new Side("--setup=" + setup, "--twoq.interceptor.enabled=false")) {
      assertServedBy(ours, "dev.twoq.spring.internal.aop.TwoQInterceptor");
      assertServedBy(springs, CacheInterceptor.class.getName());
      Random seeds = new Random(SEED * 31 + setup.name().hashCode());
      for (int round = 0; round < ROUNDS; round++) {
        for (int method = 0; method < ours.targets.size(); method++) {
          long seed = seeds.nextLong();
          // The first round warms up, so subclasses and other types come to a method that is in
          // use.
          boolean awkward = round > 0;
          boolean traced = awkward && seeds.nextInt(6) == 0;
          List<List<String>> expected = springs.play(method, seed, awkward, traced);
          compare(expected, ours.play(method, seed, awkward, traced), differences);
          expected.forEach(call -> call.forEach(line -> seen.add(line.split(" ", 2)[0])));
        }
      }
      assertThat(seen)
          .containsAll(
              ours.targets.stream().map(target -> target.name().split(" ", 2)[0]).toList());
    }
    assertThat(seen)
        .contains(
            "run",
            "threw",
            "hits",
            "misses",
            "puts",
            "stored",
            "generate",
            "resolve",
            "getId",
            "special",
            "wrapper",
            "remote",
            "enter",
            "next",
            "cancelled",
            "future",
            "log");
    assertThat(differences.values()).as("methods that differ with seed %d", SEED).isEmpty();
  }

  /** Keeps the first difference, which would only cause more. */
  private static void compare(
      List<List<String>> expected, List<List<String>> actual, Map<String, String> differences) {
    for (int i = 0; i < expected.size(); i++) {
      if (!KnownDifferences.comparable(expected.get(i))
          .equals(KnownDifferences.comparable(actual.get(i)))) {
        differences.putIfAbsent(
            expected.get(i).get(0),
            "\n\nSpring: "
                + String.join("\n  ", expected.get(i))
                + "\nOurs: "
                + String.join("\n  ", actual.get(i))
                + "\n");
        return;
      }
    }
  }

  private static void assertServedBy(Side side, String interceptor) {
    assertThat(side.targets)
        .anyMatch(target -> AopUtils.isJdkDynamicProxy(target.proxy()))
        .anyMatch(target -> AopUtils.isCglibProxy(target.proxy()))
        .allSatisfy(
            target ->
                assertThat(((Advised) target.proxy()).getAdvisors())
                    .extracting(Advisor::getAdvice)
                    .filteredOn(CacheInterceptor.class::isInstance)
                    .map(advice -> advice.getClass().getName())
                    .containsExactly(interceptor));
    // A context made from generated code has nothing to read configuration classes with.
    assertThat(
            side.context.containsBean(
                AnnotationConfigUtils.CONFIGURATION_ANNOTATION_PROCESSOR_BEAN_NAME))
        .as("reads configuration classes")
        .isEqualTo(!Boolean.getBoolean("differential.aot"));
    assertThat(SpringBootVersion.getVersion()).startsWith(System.getProperty("boot.version", ""));
  }
}
