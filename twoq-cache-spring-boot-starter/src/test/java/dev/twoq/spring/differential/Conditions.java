package dev.twoq.spring.differential;

import java.io.IOException;
import java.util.Optional;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;

/** Conditions and vetoes. */
@CacheConfig(cacheNames = "a")
class Conditions extends Fixture {
  @Cacheable(condition = "#flag")
  public Object flag(boolean flag, int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#x")
  public Object anything(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x", condition = "#x != null")
  public Object notNull(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#x > #n")
  public Object compared(Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#x == #y or !(#y ne null)")
  public Object equal(Object x, Object y) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#id < #n")
  public Object below(Long id, int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#id ?: 0", condition = "#id le #q.rank")
  public Object atMost(Long id, Query q) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#id > 0")
  public Object above(long id) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#id == #n")
  public Object same(Long id, int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#id != #other")
  public Object other(Long id, long other) throws IOException {
    return source.value();
  }

  @Cacheable(key = "1", condition = "#q.parent == null")
  public Object isNull(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#id > null")
  public Object aboveNull(Long id) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.active", condition = "#q.active")
  public Object active(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#s != null and (#s.length() > 0 || #n lt 1)")
  public Object logic(String s, int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#s matches '[a-z]+'")
  public Object matches(String s) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#n between {0, 1}")
  public Object between(int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#x instanceof T(String)")
  public Object instance(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.tenant", condition = "#q?.id > 0")
  public Object getter(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#result == null")
  public Object resultTooEarly(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#n", condition = "#root.args[0] > 0")
  public Object rootCondition(int n) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "@journal.noted(#s) != ''")
  public Object beanCondition(String s) throws IOException {
    return source.value();
  }

  @Cacheable(condition = "#n >")
  public Object malformedCondition(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#n +", condition = "#n > 0")
  public Object malformedKeyBehindCondition(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#id", unless = "#result == null")
  public Object unlessNull(long id) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.id", condition = "#q.id != 1", unless = "#q.tenant == 'b'")
  public Object unlessGetter(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(unless = "#result.length() > 2")
  public Object unlessFails(int n) throws IOException {
    return source.value();
  }

  @Cacheable(unless = "@journal.noted(#root.caches[0].class.name) == ''")
  public Object unlessCaches(int n) throws IOException {
    return source.value();
  }

  @Cacheable(unless = "#result ==")
  public Object malformedUnless(int n) throws IOException {
    return source.value();
  }

  @Cacheable
  public Optional<Object> optional(Object x, int n) throws IOException {
    return source.optional();
  }

  @Cacheable(unless = "#result == null")
  public Optional<Object> optionalUnless(int n) throws IOException {
    return source.optional();
  }

  @Cacheable
  public Object optionalAsObject(int n) throws IOException {
    return source.optional();
  }

  @Cacheable
  public void nothing(int n) throws IOException {
    source.value();
  }

  @Cacheable("strict")
  public Object nullRefused(int n) throws IOException {
    return source.value();
  }

  @Cacheable("off")
  public Object switchedOff(int n) throws IOException {
    return source.value();
  }
}
