package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A lambda that is first used with no stack or heap left can fail for good, so none may be. */
class LambdaPrelinkerTest {
  private static final Pattern LAMBDA =
      Pattern.compile("invokedynamic.*:(?!toString|hashCode|equals|makeConcat)\\w+:\\(");

  static final class FirstCache {
    private FirstCache() {}

    public static void main(String[] arguments) {
      TwoQCache.builder().build();
    }
  }

  @Test
  void buildingTheFirstCacheLinksEveryLambda(@TempDir Path folder) throws Exception {
    Path log = folder.resolve("classes");
    Forked.run(
        Duration.ofMinutes(1),
        List.of("-Xshare:off", "-Xlog:class+load:file=\"" + log + "\""),
        FirstCache.class);
    List<String> loaded = Files.readAllLines(log);
    Path root =
        Path.of(TwoQCache.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Map<String, Long> unlinked = new TreeMap<>();
    long all = 0;
    try (Stream<Path> files = Files.walk(root.resolve("dev/twoq/cache/internal"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String name =
            root.relativize(file).toString().replaceAll("[/\\\\]", ".").replace(".class", "");
        long lambdas = lambdasIn(file);
        long linked =
            loaded.stream().filter(line -> line.contains(" " + name + "$$Lambda")).count();
        all += lambdas;
        if (linked < lambdas) {
          unlinked.put(name, lambdas - linked);
        }
      }
    }
    assertThat(all).isPositive();
    // Only advice() reaches these, once there has been more traffic than the prelinker can afford.
    assertThat(unlinked).containsOnlyKeys("dev.twoq.cache.internal.advisor.Estimator");
  }

  private static long lambdasIn(Path file) {
    StringWriter code = new StringWriter();
    PrintWriter out = new PrintWriter(code);
    assertThat(ToolProvider.findFirst("javap").orElseThrow().run(out, out, "-c", "-p", "" + file))
        .isZero();
    return LAMBDA.matcher(code.toString()).results().count();
  }
}
