package dev.twoq.spring.internal.checks;

import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.core.ResolvableType;

/**
 * What one annotation does with one cache.
 *
 * @param manager the bean that it names, or empty text for the default one
 * @param byName false if a resolver of the application's chooses the caches, which may then be any
 * @param key null for a clear
 * @param operation null for one of this library's annotations for collections
 */
record CacheUse(
    Kind kind,
    MethodKeys keys,
    String cache,
    String manager,
    boolean byName,
    @Nullable KeyShape key,
    @Nullable CacheOperation operation) {
  /** What the annotation does. */
  enum Kind {
    READ,
    PUT,
    EVICT
  }

  Method method() {
    return keys.method;
  }

  ResolvableType valueType() {
    return keys.valueType.get();
  }

  boolean hasSameCacheAs(CacheUse other) {
    return cache.equals(other.cache) && manager.equals(other.manager);
  }

  Finding finding(FindingCode code, String message) {
    return new Finding(code, cache, Finding.nameOf(method()), message);
  }
}
