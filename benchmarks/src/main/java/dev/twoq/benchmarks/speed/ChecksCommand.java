package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Table;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.tools.ToolProvider;
import org.HdrHistogram.Histogram;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;

/** What the checks for caching bugs add to start-up. */
@Command(
    name = "checks",
    description =
        "Starts a Boot application with 200 cached methods in new JVMs, with twoq.checks on and off. Needs a JDK.")
public final class ChecksCommand implements Callable<Integer> {
  private static final int SERVICES = 40;
  private static final int STARTS = 9;
  private static final String SERVICE =
      """
      package shop;
      import java.util.*;
      import org.springframework.cache.annotation.*;
      @org.springframework.stereotype.Service public class Service%1$d {
        public record Row(long id, String name) {}
        @Cacheable("rows%1$d") public Optional<Row> find(long id) { return Optional.empty(); }
        @Cacheable(cacheNames = "rows%1$d", key = "'name:' + #name", unless = "#result == null") public Row byName(String name) { return null; }
        @Cacheable("pages%1$d") public List<Row> page(int number, int size) { return List.of(); }
        @CachePut(cacheNames = "rows%1$d", key = "#row.id") public Row save(Row row) { return checked(row); }
        @Caching(evict = {@CacheEvict("rows%1$d"), @CacheEvict(cacheNames = "pages%1$d", allEntries = true)}) public void delete(long id) {}
        public String describe(Row row) { return checked(row).name() + row.id(); }
        private Row checked(Row row) { return Objects.requireNonNull(row); }
      }""";

  private static final String APPLICATION =
      """
      package shop;
      @org.springframework.boot.autoconfigure.SpringBootApplication
      @org.springframework.cache.annotation.EnableCaching
      public class Shop {}""";

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("twoq-checks");
    try {
      String classPath = System.getProperty("java.class.path");
      List<String> javac =
          new ArrayList<>(
              List.of("-parameters", "-proc:none", "-cp", classPath, "-d", folder.toString()));
      javac.add(Files.writeString(folder.resolve("Shop.java"), APPLICATION).toString());
      for (int i = 0; i < SERVICES; i++) {
        javac.add(
            Files.writeString(folder.resolve("Service" + i + ".java"), SERVICE.formatted(i))
                .toString());
      }
      if (ToolProvider.getSystemJavaCompiler().run(null, null, null, javac.toArray(String[]::new))
          != 0) {
        throw new IOException("the generated services do not compile");
      }
      Map<String, Histogram> millis =
          new TreeMap<>(Map.of("none", new Histogram(3), "warn", new Histogram(3)));
      for (int start = 0; start < STARTS; start++) {
        for (Map.Entry<String, Histogram> mode : millis.entrySet()) {
          mode.getValue()
              .recordValue(startOnce(folder + File.pathSeparator + classPath, mode.getKey()));
        }
      }
      Table table = new Table(List.of("twoq.checks", "median ms", "least", "most"));
      millis.forEach(
          (mode, times) ->
              table.add(
                  mode, times.getValueAtPercentile(50), times.getMinValue(), times.getMaxValue()));
      System.out.println(
          "From when the beans have been made until the context has started\n\n" + table);
      return 0;
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  private static long startOnce(String classPath, String mode) throws IOException {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                classPath,
                OneStart.class.getName(),
                mode)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    return Long.parseLong(
        new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip());
  }

  /** Prints the milliseconds of one start. */
  public static final class OneStart {
    private OneStart() {}

    public static void main(String[] arguments) {
      AtomicLong beansMade = new AtomicLong();
      SpringApplication application =
          new SpringApplication(ClassUtils.resolveClassName("shop.Shop", null));
      application.setBannerMode(Banner.Mode.OFF);
      application.addInitializers(
          (GenericApplicationContext context) ->
              context.registerBean(
                  SmartInitializingSingleton.class, () -> () -> beansMade.set(System.nanoTime())));
      try (ConfigurableApplicationContext unused =
          application.run("--twoq.checks=" + arguments[0])) {
        System.out.println(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - beansMade.get()));
      }
    }
  }
}
