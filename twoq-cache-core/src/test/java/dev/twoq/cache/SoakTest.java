package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class SoakTest {
  @Test
  void shortSoakInASmallHeap() throws Exception {
    soak(2_000_000);
  }

  @Test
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

  private static void soak(long operations) throws Exception {
    Forked.run(
        Duration.ofMinutes(9),
        List.of("-Xmx128m", "-XX:+ExitOnOutOfMemoryError"),
        Soak.class,
        Long.toString(operations));
  }
}
