package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Weights under each collector, and in runtimes that do not tell their options. */
@Tag("slow")
class JvmOptionsTest {
  private static String run(String options, Class<?> main, String... arguments) throws Exception {
    List<String> all = List.of((options + " -XX:TieredStopAtLevel=1").split(" "));
    return Forked.run(Duration.ofMinutes(2), all, main, arguments);
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:+UseG1GC -Xmx64m,                          100 600 1100",
    "-XX:+UseG1GC -Xmx128m -XX:G1HeapRegionSize=4m, 500 2100",
    "-XX:+UseZGC -Xmx120m,                          100 300 2100",
    "-XX:+UseZGC -Xmx256m,                          300 1100",
    "-XX:+UseShenandoahGC -Xmx64m,                  40 140 300",
    "-XX:+UseSerialGC -Xmx64m,                      600"
  })
  void arraysThatFillTheHeapWeighAsMuchAsTheHeap(String options, String kilobytes)
      throws Exception {
    List<String> shares = run(options, FullHeap.class, kilobytes.split(" ")).lines().toList();
    assertThat(shares)
        .isNotEmpty()
        .allSatisfy(share -> assertThat(Double.parseDouble(share)).isBetween(0.7, 1.0));
  }

  /** For each size, prints the weight of as many arrays as fit, as a share of the heap. */
  static final class FullHeap {
    private FullHeap() {}

    public static void main(String[] kilobytes) {
      for (String each : kilobytes) {
        int length = Integer.parseInt(each) << 10;
        double weight = (double) new Weights().of(new byte[length]);
        System.out.println(weight * howManyFit(length) / (double) Runtime.getRuntime().maxMemory());
      }
    }

    private static int howManyFit(int length) {
      List<byte[]> arrays = new ArrayList<>(10_000);
      try {
        while (true) {
          arrays.add(new byte[length]);
        }
      } catch (OutOfMemoryError full) {
        return arrays.size();
      }
    }
  }

  @Test
  void aBudgetOfLargeArraysLeavesTheRestOfTheHeapFree() throws Exception {
    assertThat(run("-XX:+UseZGC -Xmx120m", QuarterOfTheHeap.class)).matches("1[2-4] entries\\s*");
  }

  static final class QuarterOfTheHeap {
    private QuarterOfTheHeap() {}

    public static void main(String[] arguments) {
      MemoryBudget budget = MemoryBudget.of(Runtime.getRuntime().maxMemory() / 4);
      TwoQCache<Object, Object> cache = TwoQCache.builder().budget(budget).build();
      for (int key = 0; key < 100; key++) {
        cache.put(key, new byte[300 << 10]);
      }
      System.out.println(cache.size() + " entries");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "java.base, +, 4016, 120",
    "java.base, -, 8016, 144",
    "java.management, -, 8016, 144"
  })
  void withoutJdkManagementReferencesAreStillRightAndOneWarningNamesTheModule(
      String module, String compressed, int arrayBytes, int printedDateBytes) throws Exception {
    String options =
        "-Xmx32m --limit-modules " + module + " -XX:" + compressed + "UseCompressedOops";
    assertThat(run(options, TwoCaches.class))
        .contains("references: " + arrayBytes, "date: " + printedDateBytes)
        .containsOnlyOnce("jdk.management");
  }

  static final class TwoCaches {
    private TwoCaches() {}

    @SuppressWarnings("JavaUtilDate")
    public static void main(String[] arguments) {
      System.out.println("references: " + new Weights().of(new Object[1000]));
      System.out.println("date: " + new Weights().of(new Date(5)));
    }
  }
}
