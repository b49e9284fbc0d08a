package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SoakTest {
  @TempDir Path folder;

  @Test
  void shortSoakInASmallHeap() throws Exception {
    soak(2_000_000);
  }

  @Test
  @Tag("slow")
  void hundredMillionOperationsInASmallHeap() throws Exception {
    soak(100_000_000);
  }

  @Test
  @org.junit.jupiter.api.condition.EnabledForJreRange(minVersion = 21)
  void shortSoakOnTenThousandVirtualThreads() throws Exception {
    Soak soak = new Soak(true);
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    for (Future<Long> worker :
        IntStream.range(0, 10_000)
            .mapToObj(id -> threads.submit(() -> soak.work(id, 200)))
            .toList()) {
      worker.get(2, TimeUnit.MINUTES);
    }
    threads.shutdown();
    assertThat(soak.verify().hits()).isPositive();
  }

  private void soak(long operations) throws Exception {
    Path log = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                Soak.class.getName(),
                Long.toString(operations))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(9, TimeUnit.MINUTES)).as("the soak ends").isTrue();
      System.out.print(Files.readString(log));
      assertThat(process.exitValue()).as(Files.readString(log)).isZero();
    } finally {
      process.destroyForcibly();
    }
  }
}
