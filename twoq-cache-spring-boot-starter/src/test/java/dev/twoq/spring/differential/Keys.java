package dev.twoq.spring.differential;

import java.io.IOException;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;

/** Default keys, and keys in many forms of SpEL. */
@CacheConfig(cacheNames = "a")
class Keys extends Fixture {
  @Cacheable
  public Object none() throws IOException {
    return source.value();
  }

  @Cacheable
  public Object one(Object x) throws IOException {
    return source.value();
  }

  @Cacheable
  public Object two(Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable
  public int primitive(long id) throws IOException {
    return source.number();
  }

  @Cacheable
  public Object array(int[] numbers) throws IOException {
    return source.value();
  }

  @Cacheable
  public Object varargs(Object... all) throws IOException {
    return source.value();
  }

  @Cacheable
  public Object primitiveVarargs(String s, int... numbers) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#all")
  public Object varargsByName(String s, Object... all) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#s + #p1 + #a2")
  public Object varargsByPosition(String s, Object... all) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#p0")
  public Object p0(Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#a1")
  public Object a1(int n, Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#id")
  public Object named(long id) throws IOException {
    return source.value();
  }

  @Cacheable(key = " ( #x ) ")
  public Object parenthesised(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#p1 + '/' + #a0 + '/' + #p0 + '/' + #a1")
  public Object namesLikePositions(String p1, int a0) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#result")
  public Object namedResult(String result) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#root.methodName + #p0")
  public Object namedRoot(String root) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#y")
  public Object unknownVariable(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'k' + #p1")
  public Object beyondTheArguments(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.id")
  public Object property(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.tenant + ':' + #q.id", condition = "#q.id >= 0")
  public Object properties(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.tenant + ':' + #q.number + #q.rank", condition = "#q.number >= 0")
  public Object typedProperties(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.number + #q.rank + #q.tenant")
  public Object numbersThenText(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#id + #s + 1 + 2L")
  public Object boxedThenText(Long id, String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#s + #t + #s")
  public Object texts(String s, String t) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#s + null + 1.0 + true")
  public Object textAndLiterals(String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#s.empty")
  public Object propertyOfText(String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x.id")
  public Object propertyOfAnything(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#type.name")
  public Object propertyOfAClass(Class<?> type) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#type.SIZE")
  public Object staticPropertyOfAClass(Class<?> type) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x.class.simpleName")
  public Object classOfAnything(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x.length")
  public Object length(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.parent.tenant")
  public Object nested(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q?.parent?.tenant ?: 'nobody'")
  public Object safe(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'k' + #x?.id")
  public Object safeOnAnything(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.missing")
  public Object missingProperty(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.getTenant().toUpperCase()")
  public Object method(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.with(#x)")
  public Object overloaded(Query q, Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.with(methodName)")
  public Object argumentFromTheRoot(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.with(#this.methodName)")
  public Object argumentFromThis(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#s.substring(#id)")
  public Object converted(String s, long id) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x.toString()")
  public Object text(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'k:' + #x")
  public Object prefixed(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x + ':k'")
  public Object suffixed(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x + #y")
  public Object sum(Object x, Object y) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#n + #id + #s + #n + #id")
  public Object sumThenText(int n, long id, String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "-#n * 2 + 10 / #id % 3 - 2 ^ #n")
  public Object arithmetic(int n, long id) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#flag ? #x : #n")
  public Object ternary(boolean flag, Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x ?: 0L")
  public Object elvis(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "{#x, #n}")
  public Object list(Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "{1, 'a', {2.5f}}")
  public Object constantList() throws IOException {
    return source.value();
  }

  @Cacheable(key = "{id: #x}")
  public Object map(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'it''s'")
  public Object literal(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "null")
  public Object nullLiteral() throws IOException {
    return source.value();
  }

  @Cacheable(key = "#numbers[0]")
  public Object indexed(int[] numbers) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x.![#this + '!']")
  public Object projected(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#n++ + #n")
  public Object assigning(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "(#n = 7) + #p0")
  public Object assigned(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#root.methodName + #root.method.parameterCount + #root.args[0]")
  public Object rootMethod(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#root.targetClass.name + #root.target.class.name")
  public Object rootTarget() throws IOException {
    return source.value();
  }

  @Cacheable(key = "#root.caches[0].name + #root.caches[0].class.name")
  public Object rootCaches() throws IOException {
    return source.value();
  }

  @Cacheable(key = "methodName + #n")
  public Object bareRoot(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "T(java.util.Arrays).asList(#x, #n)")
  public Object type(Object x, int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "new org.springframework.cache.interceptor.SimpleKey(#x, 1)")
  public Object constructed(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "@journal.noted(#s)")
  public Object bean(String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "@missing.noted(#s)")
  public Object missingBean(String s) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#x +")
  public Object malformed(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'x")
  public Object unterminated(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = " ")
  public Object blank(Object x) throws IOException {
    return source.value();
  }
}
