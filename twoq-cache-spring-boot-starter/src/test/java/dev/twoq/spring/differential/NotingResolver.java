package dev.twoq.spring.differential;

import java.util.Collection;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;

/** Notes all that a resolver is told. */
record NotingResolver(Journal journal, CacheResolver target) implements CacheResolver {
  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    journal.note(
        "resolve",
        context.getTarget().getClass(),
        context.getMethod(),
        context.getArgs(),
        context.getOperation());
    return target.resolveCaches(context);
  }

  @Override
  public String toString() {
    return "noting resolver";
  }
}
