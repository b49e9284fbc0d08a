package dev.twoq.benchmarks.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LockstepTest {
  private final List<String> turns = new CopyOnWriteArrayList<>();

  @Test
  void forksTakeTurnsUntilEachHasEnded() throws IOException {
    List<String> results = Lockstep.run(List.of(fork("a", 3), fork("b", 1), fork("c", 2)));

    assertThat(turns).containsExactly("a", "b", "c", "a", "c", "a");
    assertThat(results).containsExactly("a", "b", "c");
  }

  @Test
  void aForkThatCannotStartEndsTheOthers() {
    CompletableFuture<Throwable> givenUp = new CompletableFuture<>();
    IntFunction<String> waiting =
        port -> {
          try {
            return fork("a", 1).apply(port);
          } catch (RuntimeException e) {
            givenUp.complete(e);
            throw e;
          }
        };
    IntFunction<String> broken =
        port -> {
          throw new IllegalStateException("No such cache");
        };

    assertThatThrownBy(() -> Lockstep.run(List.of(waiting, broken)))
        .hasRootCauseMessage("No such cache");
    assertThat(givenUp.join()).hasRootCauseMessage("The run was given up");
    assertThat(turns).isEmpty();
  }

  private IntFunction<String> fork(String name, int iterations) {
    return port -> {
      try (Lockstep.Gate gate = new Lockstep.Gate(Integer.toString(port))) {
        for (int i = 0; i < iterations; i++) {
          gate.beforeIteration(null, null);
          turns.add(name);
        }
      }
      return name;
    };
  }
}
