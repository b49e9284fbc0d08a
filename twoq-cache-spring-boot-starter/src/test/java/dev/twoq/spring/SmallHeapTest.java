package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.CacheSnapshot;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.annotation.Cacheable;

/** An application with a small heap, whose caches would hold gigabytes if they counted entries. */
@Tag("slow")
class SmallHeapTest {
  @Test
  void aMillionRequestsRunInAQuarterOf256Megabytes(@TempDir Path folder) throws Exception {
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseG1GC",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                Application.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(8, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(log)).isZero();
      assertThat(Files.readString(log)).contains("1000000 requests");
    } finally {
      process.destroyForcibly();
    }
  }

  static class Downloads {
    @Cacheable("images")
    public byte[] image(int id) {
      return new byte[bytes(id)];
    }

    @Cacheable("pages")
    public String page(int id) {
      return "x".repeat(bytes(id));
    }

    /** From 100 bytes to 1 MB, with as many in each power of ten. */
    static int bytes(int id) {
      return (int) (100 * Math.pow((1 << 20) / 100.0, (id * 0.6180339887) % 1));
    }
  }

  static final class Application {
    private Application() {}

    public static void main(String[] arguments) {
      Contexts.with("twoq.max-memory=25%")
          .withBean(Downloads.class)
          .run(
              context -> {
                Downloads downloads = context.getBean(Downloads.class);
                IntStream.range(0, 2)
                    .parallel()
                    .forEach(seed -> request(downloads, new Random(seed)));
                List<CacheSnapshot> caches =
                    List.of(
                        Contexts.core(context, "images").snapshot(),
                        Contexts.core(context, "pages").snapshot());
                assertThat(caches.stream().mapToLong(cache -> cache.bytes().orElseThrow()).sum())
                    .isBetween(55L << 20, 64L << 20);
                System.out.println(
                    caches.stream()
                            .mapToLong(cache -> cache.stats().hits() + cache.stats().misses())
                            .sum()
                        + " requests");
              });
    }

    private static void request(Downloads downloads, Random random) {
      for (int i = 0; i < 500_000; i++) {
        int id = (int) (20_000 * Math.pow(random.nextDouble(), 10));
        assertThat(i % 2 == 0 ? downloads.image(id).length : downloads.page(id).length())
            .isEqualTo(Downloads.bytes(id));
      }
    }
  }
}
