package dev.twoq.spring.differential;

import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Optional;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.core.annotation.AliasFor;

/**
 * Annotations that a method has from elsewhere: an interface, a superclass, its class, another
 * annotation.
 */
final class Hierarchy {
  private Hierarchy() {}

  @Retention(RetentionPolicy.RUNTIME)
  @Cacheable(cacheNames = "b", unless = "#result == null")
  @interface InB {
    @AliasFor(annotation = Cacheable.class)
    String key() default "";
  }

  @CacheConfig(cacheNames = "a")
  interface Repository<K> {
    @Cacheable(key = "#root.targetClass.simpleName + #p0")
    Object byClass(K id) throws IOException;

    @Cacheable(keyGenerator = "notingKeys")
    Object bridged(K id) throws IOException;

    /** Spring takes the names from the implementation, and one of them swaps these. */
    @Cacheable(key = "#first + '/' + #second")
    Object renamed(K first, int second) throws IOException;

    Object annotatedBelow(K id) throws IOException;

    @Cacheable
    default Object byDefault(K id) throws IOException {
      return annotatedBelow(id);
    }
  }

  static class ByText extends Fixture implements Repository<String> {
    @Override
    public Object byClass(String id) throws IOException {
      return source.value();
    }

    @Override
    public Object bridged(String id) throws IOException {
      return source.value();
    }

    @Override
    public Object renamed(String first, int second) throws IOException {
      return source.value();
    }

    @Override
    @InB(key = "#id")
    public Object annotatedBelow(String id) throws IOException {
      return source.value();
    }
  }

  static class ByAnything extends Fixture implements Repository<Object> {
    @Override
    public Object byClass(Object id) throws IOException {
      return source.value();
    }

    @Override
    @CachePut("b")
    public Object bridged(Object id) throws IOException {
      return source.value();
    }

    @Override
    @SuppressWarnings("OverridingMethodInconsistentArgumentNamesChecker")
    public Object renamed(Object second, int first) throws IOException {
      return source.value();
    }

    @Override
    public Object annotatedBelow(Object id) throws IOException {
      return source.value();
    }
  }

  abstract static class Base<K> extends Fixture {
    @Cacheable(cacheNames = "a", key = "#id")
    public Object inherited(K id) throws IOException {
      return source.value();
    }

    @Cacheable(cacheNames = "a", keyGenerator = "notingKeys")
    public abstract Object overridden(K id) throws IOException;

    @Cacheable("a")
    public abstract Object narrowed(int n) throws IOException;
  }

  @Cacheable(cacheNames = "b", key = "#root.methodName")
  static class Derived extends Base<String> {
    @Override
    public Object overridden(String id) throws IOException {
      return source.value();
    }

    @Override
    public Optional<Object> narrowed(int n) throws IOException {
      return source.optional();
    }

    public Object fromTheClass(int n) throws IOException {
      return source.value();
    }

    @InB
    public Object composed(Object x) throws IOException {
      return source.value();
    }

    @InB
    @Cacheable("a")
    public Object composedAndPlain(int n) throws IOException {
      return source.value();
    }
  }
}
