package dev.twoq.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadOptionsTest {
  private final StringWriter err = new StringWriter();

  private int run(String arguments) {
    return Main.commandLine().setErr(new PrintWriter(err)).execute(arguments.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "throughput, --forks, 0, 1",
    "throughput, --forks, many, 1",
    "throughput, --threads, 0, 1",
    "throughput --suites read, --warmup, -1, 0",
    "annotations, --threads, -2, 1",
    "scale, --sizes, 0, 1",
    "pauses --runs 1 --to lru, --sizes, -5, 1",
    "pauses, --runs, 0, 1",
    "budget folder, --steps, 0, 1",
    "budget folder, --many, -1, 0"
  })
  void aCountOutOfRangeIsRefused(String command, String option, String value, int least) {
    assertThat(run(command + " " + option + "=" + value)).isEqualTo(2);
    assertThat(err.toString().lines().findFirst().orElseThrow())
        .contains(option, "'" + value + "'", "at least " + least);
  }

  @Test
  void anUnknownCacheIsNamedInOneLine() {
    assertThat(run("throughput --suites read --threads 1 --caches nope")).isEqualTo(2);
    assertThat(err.toString().lines().filter(line -> line.startsWith("error:")))
        .singleElement()
        .asString()
        .contains("--caches", "'nope'", "--help", "adaptive");
  }

  @Test
  void aSuiteThatSuitsNoneOfTheCachesIsSkipped() {
    assertThat(run("throughput --suites ttl --caches map")).isZero();
  }
}
