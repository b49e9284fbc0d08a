package dev.twoq.benchmarks.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.twoq.benchmarks.Main;
import dev.twoq.benchmarks.trace.Cell;
import dev.twoq.benchmarks.trace.Trace;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulatorTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... arguments) {
    return Main.commandLine()
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(arguments);
  }

  private String loop(String fileName) throws IOException {
    return Files.write(
            folder.resolve(fileName),
            IntStream.range(0, 3000).mapToObj(i -> "key" + i % 150).toList())
        .toString();
  }

  @Test
  void printsATableAndTheWinnersYaml() throws IOException {
    assertThat(
            run(
                "simulate",
                loop("loop.txt"),
                "--sizes",
                "400,100,200",
                "--policies",
                "LRU,adaptive"))
        .isZero();
    assertThat(out.toString())
        .containsPattern("loop.txt \\| +100 \\| +0.00 \\|")
        .contains("policy: adaptive\n    size: 200");
  }

  @Test
  void printsCsvAlone() throws IOException {
    assertThat(run("simulate", loop("loop.txt"), "--sizes=150", "--policies=fifo", "--format=csv"))
        .isZero();
    assertThat(out)
        .hasToString(
            "size,policy,hits,misses,hit_ratio\n150,fifo,2850,150,0.950000\n150,optimum,2850,150,0.950000\n");
  }

  @Test
  void drawsWellFormedSvgWhateverTheLogIsCalled() throws Exception {
    assertThat(run("simulate", loop("a&b.txt"), "--format=svg")).isZero();
    var svg =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(out.toString().getBytes(StandardCharsets.UTF_8)));
    assertThat(svg.getDocumentElement().getTextContent())
        .contains("a&b.txt", "optimum", "w-tinylfu");
  }

  @Test
  void badInputGetsOneLine() throws IOException {
    assertThat(
            List.of(
                run("simulate", "missing.txt"),
                run("simulate", loop("l"), "--sizes=0"),
                run("simulate", loop("l"), "--policies=arc")))
        .containsOnly(2);
    assertThat(err.toString().lines()).hasSize(3);
    assertThat(err.toString())
        .contains(
            "there is no file missing.txt",
            "--sizes has '0'",
            "policy is 'arc', but it must be one of");
  }

  @Test
  void theOptimumEqualsASearchOfTheFuture() {
    Random random = new Random(1);
    for (int size = 1; size < 12; size++) {
      List<Integer> keys = random.ints(500, 0, 25).boxed().toList();
      List<Integer> held = new ArrayList<>();
      long hits = 0;
      for (int i = 0; i < keys.size(); i++) {
        List<Integer> future = keys.subList(i + 1, keys.size());
        if (held.remove(keys.get(i))) {
          hits++;
        } else if (held.size() == size) {
          held.remove(
              Collections.max(
                  held, Comparator.comparing(key -> Integer.toUnsignedLong(future.indexOf(key)))));
        }
        held.add(keys.get(i));
      }
      assertThat(
              Belady.hits(new Trace("random", keys.stream().mapToInt(key -> key).toArray()), size))
          .isEqualTo(hits);
    }
  }

  /** Against Caffeine's recorded hits, so that the result does not vary from run to run. */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"adaptive, 0.945", "w-tinylfu, 1.1"})
  void missesOnThePublicTracesStayWithinTheirBound(String policy, double bound) throws IOException {
    String traces = System.getProperty("traces", "");
    assumeTrue(!traces.isBlank(), "needs -Dtraces=<folder>");
    List<Cell> cells = Cell.in(Path.of(traces));
    List<List<String>> rows =
        Files.readAllLines(Path.of(traces, "reference-hits.tsv")).stream()
            .map(row -> List.of(row.split("\t", -1)))
            .toList();
    double logRatio =
        IntStream.range(0, cells.size())
            .filter(i -> !cells.get(i).trace().name().equals("phases"))
            .mapToDouble(
                i -> {
                  double requests = cells.get(i).trace().keys().length;
                  return Math.log(
                      (requests - (double) Results.hits(cells.get(i), policy))
                          / (requests
                              - Double.parseDouble(
                                  rows.get(i + 1).get(rows.get(0).indexOf("caffeine")))));
                })
            .average()
            .orElseThrow();
    assertThat(Math.exp(logRatio)).isLessThanOrEqualTo(bound);
  }
}
