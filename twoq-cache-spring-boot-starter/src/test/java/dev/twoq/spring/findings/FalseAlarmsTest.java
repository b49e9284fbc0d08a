package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/**
 * Sound applications that look like mistaken ones. Each runs alone, so that none excuses another.
 */
class FalseAlarmsTest {
  static class Writer {
    @CacheEvict("users")
    public void save(long id) {}
  }

  interface Reader {
    String find(long id);
  }

  static class CachedReader implements Reader {
    @Override
    @Cacheable("users")
    public String find(long id) {
      return "";
    }
  }

  static class LazyBean {
    @Bean
    @Lazy
    Reader reader() {
      return new CachedReader();
    }
  }

  static class MockedBean {
    @Bean
    Reader reader() {
      return Mockito.mock(Reader.class);
    }
  }

  static void put(CacheManager manager, String cache, Object key) {
    manager.getCache(cache).put(key, "");
  }

  static class FilledByAHelper {
    public void index(CacheManager manager) {
      put(manager, "users", 1L);
    }
  }

  static class FilledInAnInnerClass {
    public Supplier<Object> later(CacheManager manager, String cache) {
      return new Supplier<>() {
        @Override
        public Object get() {
          return manager.getCache(cache).putIfAbsent(1L, "");
        }
      };
    }
  }

  @Cacheable(cacheNames = "users", key = "#id")
  static class OnTheClass {
    public String find(long id) {
      return "" + length("row");
    }

    private static int length(String text) {
      return text.length();
    }
  }

  static class ClearsByHand extends CachedReader {
    @CacheEvict("users")
    public void delete(long id) {}

    public void deleteAll(CacheManager manager) {
      delete(1);
      manager.getCache("users").clear();
    }
  }

  static class ProtectedHelper extends CachedReader {
    @CacheEvict("users")
    public void update(long id) {
      validate(id);
    }

    protected void validate(long id) {
      find(id);
    }
  }

  static class SpareEviction extends CachedReader {
    @Caching(
        evict = {
          @CacheEvict(cacheNames = "users", key = "#id"),
          @CacheEvict(cacheNames = "users", key = "#name")
        })
    public void rename(long id, String name) {}
  }

  static class BaseService<T, I> {
    public T find(I id) {
      return null;
    }

    public void update(T entity) {}
  }

  static class GenericOverride extends BaseService<String, Long> {
    @Override
    @Cacheable(cacheNames = "users", key = "#userId")
    public String find(Long userId) {
      return super.find(userId);
    }

    @Override
    @CacheEvict(cacheNames = "users", key = "#user.length()")
    public void update(String user) {
      super.update(user);
    }
  }

  interface Crud<T, I> {
    T findById(I id);

    default void delete(I id) {}
  }

  interface UserRepository extends Crud<String, Long> {
    @Override
    @Cacheable(cacheNames = "users", key = "#userId")
    String findById(Long userId);
  }

  static class RepositoryProxy {
    @Bean
    UserRepository repository() {
      return ProxyFactory.getProxy(UserRepository.class, (MethodInterceptor) call -> null);
    }
  }

  static class OverridesAnInterface implements Crud<String, Long> {
    @Override
    @Cacheable(cacheNames = "users", key = "#userId")
    public String findById(Long userId) {
      return "";
    }

    @Override
    @CacheEvict(cacheNames = "users", key = "#userId")
    public void delete(Long userId) {}
  }

  static class PlainReader {
    public String find(long id) {
      return "";
    }
  }

  static class BypassesOnPurpose extends PlainReader {
    @Override
    @Cacheable("users")
    public String find(long id) {
      return super.find(id);
    }

    public String findFresh(long id) {
      return super.find(id);
    }
  }

  static class SingularAndPlural extends CachedReader {
    @CacheEvict({"user", "users"})
    public void delete(long id) {}

    public void index(CacheManager manager, String cache) {
      manager.getCache(cache).put(1L, "");
    }
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        LazyBean.class,
        MockedBean.class,
        FilledByAHelper.class,
        FilledInAnInnerClass.class,
        OnTheClass.class,
        ClearsByHand.class,
        ProtectedHelper.class,
        SpareEviction.class,
        GenericOverride.class,
        RepositoryProxy.class,
        OverridesAnInterface.class,
        BypassesOnPurpose.class,
        SingularAndPlural.class
      })
  void getsNoFinding(Class<?> reader) {
    try (Application app = new Application()) {
      app.start("", Writer.class, reader);
      assertThat(app.findings()).isEmpty();
    }
  }

  static class NoReader {
    public String getCachedName() {
      return "";
    }
  }

  @Test
  void theWriterAloneGetsOne() {
    try (Application app = new Application()) {
      app.start("", Writer.class, NoReader.class);
      assertThat(app.findings()).containsExactly("evict-never-matches save");
    }
  }
}
