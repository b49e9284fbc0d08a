package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.jcache.internal.JCache;
import dev.twoq.jcache.internal.JCacheManager;
import dev.twoq.jcache.internal.KeyValue;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import javax.cache.Caching;
import org.jsr107.tck.CachingTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.Result;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.notification.Failure;

/**
 * Runs the JSR-107 TCK, and checks the number of its tests so that none can go missing.
 *
 * <p>Two things are left out. The {@code annotation} package tests an injection framework and not a
 * provider. {@code dummyTest} always fails, to prove that a build can exclude a test.
 */
@Tag("slow")
class TckTest {
  private static final int TESTS = 478;

  @Test
  void passesEveryTest() throws Exception {
    // The POM sets the same address. This covers a run from an IDE.
    System.setProperty("org.jsr107.tck.support.server.address", "127.0.0.1");
    // Without these, the tests of unwrap pass without running.
    System.setProperty("javax.cache.CacheManager", JCacheManager.class.getName());
    System.setProperty("javax.cache.Cache", JCache.class.getName());
    System.setProperty("javax.cache.Cache.Entry", KeyValue.class.getName());
    assertThat(Caching.getCachingProvider()).isInstanceOf(TwoQCachingProvider.class);

    Result result;
    try {
      result = new JUnitCore().run(Request.classes(testClasses()).filterWith(new NoDummy()));
    } finally {
      Caching.getCachingProvider().close();
    }

    result.getFailures().forEach(failure -> System.err.println(failure.getTrace()));
    assertThat(result.getFailures()).map(Failure::toString).isEmpty();
    assertThat(result.getRunCount()).isEqualTo(TESTS);
    assertThat(result.getIgnoreCount() + result.getAssumptionFailureCount()).isZero();
  }

  private static Class<?>[] testClasses() throws Exception {
    File file =
        new File(CachingTest.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<Class<?>> classes = new ArrayList<>();
    try (JarFile jar = new JarFile(file)) {
      for (String name : jar.stream().map(JarEntry::getName).sorted().toList()) {
        if (name.endsWith("Test.class") && !name.contains("/annotation/")) {
          classes.add(Class.forName(name.replace(".class", "").replace('/', '.')));
        }
      }
    }
    return classes.toArray(Class<?>[]::new);
  }

  private static final class NoDummy extends Filter {
    @Override
    public boolean shouldRun(Description test) {
      return !test.equals(Description.createTestDescription(CachingTest.class, "dummyTest"));
    }

    @Override
    public String describe() {
      return "all but CachingTest.dummyTest";
    }
  }
}
