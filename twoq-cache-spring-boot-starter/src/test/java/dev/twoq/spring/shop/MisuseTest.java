package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;

/** An annotation that would not work stops start-up, even on a lazy bean. */
class MisuseTest {
  @Retention(RetentionPolicy.RUNTIME)
  @interface Says {
    String value();
  }

  @Says("needs an argument that is a Collection")
  static class NoCollection {
    @CacheableEach("c")
    public Map<Long, String> method(long id) {
      return null;
    }
  }

  @Says("as in elements = \"#p0\"")
  static class TwoCollections {
    @CacheEvictEach("c")
    public String method(List<Long> ids, Set<String> fields) {
      return null;
    }
  }

  @Says("elements = \"#id\"")
  static class UnknownArgument {
    @CacheEvictEach(value = "c", elements = "#id")
    public String method(List<Long> ids) {
      return null;
    }
  }

  @Says("takes a java.util.SortedSet")
  static class Sorted {
    @CacheableEach("c")
    public Map<Long, String> method(SortedSet<Long> ids) {
      return null;
    }
  }

  @Says("must return a Map, List")
  static class OneValue {
    @CacheableEach("c")
    public String method(List<Long> ids) {
      return null;
    }
  }

  @Says("must return a Map, List")
  static class Streamed {
    @CacheableEach("c")
    public Flux<List<String>> method(List<Long> ids) {
      return null;
    }
  }

  @Says("needs a resultKey")
  static class NoResultKey {
    @CacheableEach("c")
    public List<String> method(List<Long> ids) {
      return null;
    }
  }

  @Says("values that are Optional")
  static class Optionals {
    @CacheableEach("c")
    public Map<Long, Optional<String>> method(List<Long> ids) {
      return null;
    }
  }

  @Says("must read #each")
  static class OneKeyForAll {
    @CacheableEach(value = "c", key = "#ids")
    public Map<Long, String> method(List<Long> ids) {
      return null;
    }
  }

  @Says("names no cache")
  static class NoCache {
    @CacheableEach
    public Map<Long, String> method(List<Long> ids) {
      return null;
    }
  }

  @Says("'absent'")
  static class NoSuchBean {
    @CacheEvictEach(value = "c", keyGenerator = "absent")
    public String method(List<Long> ids) {
      return null;
    }
  }

  @Says("stands beside a @Cacheable")
  static class Both {
    @CacheableEach("c")
    @Cacheable("c")
    public Map<Long, String> method(List<Long> ids) {
      return null;
    }
  }

  @Says("has nothing to tag")
  static class NothingToTag {
    @CacheTag("#id")
    @CacheEvict("c")
    public String method(long id) {
      return null;
    }
  }

  @Says("reads #userid in \"#userid\", but there it can read only #each, #p0, #result, #userId")
  static class Misspelt {
    @CacheEvictTag("#userid")
    public String method(long userId) {
      return null;
    }
  }

  @Says("reads #result")
  static class ResultTooEarly {
    @CacheEvictTag(value = "#result", beforeInvocation = true)
    public String method(long id) {
      return null;
    }
  }

  @Says("single quotes")
  static class PlainText {
    @CacheEvictTag("products")
    public String method(long id) {
      return null;
    }
  }

  @Says("is not SpEL")
  static class Malformed {
    @CacheEvictTag("user:1")
    public String method(long id) {
      return null;
    }
  }

  @Says("is private")
  static class Hidden {
    @SuppressWarnings({"UnusedMethod", "UnusedVariable"})
    @CacheEvictTag("#id")
    private String method(long id) {
      return null;
    }
  }

  @Says("is final")
  static class Final {
    @CacheEvictTag("#id")
    public final String method(long id) {
      return null;
    }
  }

  @Says("reads #result")
  static class NoResult {
    @CacheEvictTag("#result")
    public void method(long id) {}
  }

  @Says("needs an argument that is a Collection")
  static class NoElements {
    @CacheEvictTag("#each")
    public void method(long id) {}
  }

  @Test
  void oneOnAClassIsRefused() {
    @TaggedShop.ByUser
    class Whole {}
    try (Application app = new Application()) {
      app.context.registerBean(Whole.class, () -> new Whole());
      assertThatThrownBy(() -> app.start(Object.class))
          .hasMessageContainingAll("@CacheTag", "Whole", "only on a method");
    }
  }

  static Stream<Class<?>> misuses() {
    return Stream.of(MisuseTest.class.getDeclaredClasses())
        .filter(type -> type.isAnnotationPresent(Says.class));
  }

  @ParameterizedTest
  @MethodSource("misuses")
  void theErrorNamesTheMethodAndWhatIsAllowed(Class<?> type) {
    try (Application app = new Application()) {
      app.context.registerBean(type, definition -> definition.setLazyInit(true));
      assertThatThrownBy(() -> app.start(Object.class))
          .hasMessageContainingAll(
              type.getSimpleName() + ".method(", type.getAnnotation(Says.class).value());
    }
  }

  @Test
  void theyNeedOurInterceptor() {
    try (Application app = new Application()) {
      assertThatThrownBy(() -> app.start(Shop.class, "twoq.interceptor.enabled=false"))
          .hasMessageContainingAll("Shop.", "twoq.interceptor.enabled=false");
    }
  }
}
