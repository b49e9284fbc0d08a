package dev.twoq.cache;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real stack overflows and a really full heap, each in a JVM of its own. */
@Tag("slow")
class ExhaustionTest {
  private static final Duration LIMIT = Duration.ofMinutes(3);

  /** This collector hands out the last byte, and compacts whenever it is asked to collect. */
  private static List<String> heap(String size) {
    return List.of(
        "-ea", "-Xmx" + size, "-XX:+UseSerialGC", "-XX:-UseTLAB", "-XX:MarkSweepDeadRatio=0");
  }

  @Test
  void aStackOverflowFailsOnlyItsOwnCall() throws Exception {
    Forked.run(LIMIT, List.of("-ea"), StackExhaustion.class, "33");
  }

  /** The interpreter has a frame for every call, and compiled code has few. */
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation"})
  void aStackOverflowFailsOnlyItsOwnCallHoweverTheCodeRuns(String mode) throws Exception {
    Forked.run(LIMIT, List.of(mode), StackExhaustion.class, mode.equals("-Xint") ? "6" : "60");
  }

  @ParameterizedTest
  @ValueSource(strings = {"growth", "clear", "policy", "shrink"})
  void aLargeCacheStaysWhole(String scenario) throws Exception {
    Forked.run(LIMIT, heap("96m"), HeapExhaustion.class, scenario);
  }

  @Test
  void aFullHeapFailsOnlyTheCallsThatMeetIt() throws Exception {
    Forked.run(LIMIT, heap("12m"), HeapExhaustion.class, "11");
  }

  @Test
  void aFullHeapFailsOnlyTheCallsThatMeetItUnderG1() throws Exception {
    Forked.run(LIMIT, List.of("-Xmx16m", "-XX:+UseG1GC"), HeapExhaustion.class, "4");
  }
}
