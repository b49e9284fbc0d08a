package com.example.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Mode;
import com.example.servers.Single;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** With {@code -Ddelays=true}, prints an invalidation's delay in the release and in the tree. */
@Isolated
@Execution(ExecutionMode.SAME_THREAD)
@EnabledIfSystemProperty(named = "delays", matches = "true")
class DelayTest {
  private static final int WARM_UP_ROUNDS = 40;
  private static final int ROUNDS = 40;
  private static final int BATCH = 250;

  /** The two take turns, so that whatever else the machine does falls on both. */
  @ParameterizedTest
  @EnumSource
  void everyInvalidationArrives(Mode mode) {
    try (Single redis = new Single();
        ChildJvm release = new ChildJvm(Build.RELEASE_0_2_0);
        ChildJvm tree = new ChildJvm(Build.TREE)) {
      startPair(release, redis, mode, "release");
      startPair(tree, redis, mode, "tree");
      List<Long> inRelease = new ArrayList<>();
      List<Long> inTree = new ArrayList<>();
      for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
        if (round == 0) {
          inRelease.clear();
          inTree.clear();
        }
        inRelease.addAll(batch(release));
        inTree.addAll(batch(tree));
      }

      assertThat(inRelease).hasSize(ROUNDS * BATCH).hasSameSizeAs(inTree);
      print(mode, Build.RELEASE_0_2_0, inRelease);
      print(mode, Build.TREE, inTree);
    }
  }

  private static void startPair(ChildJvm jvm, Single redis, Mode mode, String namespace) {
    for (int i = 0; i < 2; i++) {
      jvm.ask(
          "start "
              + String.join(" ", redis.properties())
              + " "
              + mode.property()
              + " twoq.cluster.namespace="
              + namespace);
    }
  }

  private static List<Long> batch(ChildJvm jvm) {
    return Stream.of(jvm.ask("delays " + BATCH).split(" ")).map(Long::valueOf).toList();
  }

  private static void print(Mode mode, Build build, List<Long> nanos) {
    Collections.sort(nanos);
    System.out.printf(
        "Delay in %s, %s: median %d us, p99 %d us%n",
        mode, build, nanos.get(nanos.size() / 2) / 1000, nanos.get(nanos.size() * 99 / 100) / 1000);
  }
}
