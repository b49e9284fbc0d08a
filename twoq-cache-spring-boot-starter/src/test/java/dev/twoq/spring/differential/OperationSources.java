package dev.twoq.spring.differential;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.CompositeCacheOperationSource;
import org.springframework.cache.interceptor.NameMatchCacheOperationSource;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.Environment;

/**
 * Adds operations that no annotation gives: by a method's name, and by the state of the
 * application.
 */
final class OperationSources implements BeanPostProcessor, PriorityOrdered {
  private final Environment environment;
  private final ObjectProvider<Source> source;

  OperationSources(Environment environment, ObjectProvider<Source> source) {
    this.environment = environment;
    this.source = source;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof CacheOperationSource annotations)
        || !Setup.OPERATION_SOURCES.name().equals(environment.getProperty("setup"))) {
      return bean;
    }
    NameMatchCacheOperationSource byName = new NameMatchCacheOperationSource();
    byName.addCacheMethod("byName", List.of(cacheable("a"), cacheable("b")));
    return new CompositeCacheOperationSource(annotations, byName, new Changing());
  }

  @Override
  public int getOrder() {
    return 0;
  }

  private static CacheOperation cacheable(String cache) {
    CacheableOperation.Builder operation = new CacheableOperation.Builder();
    operation.setName("by name");
    operation.setCacheName(cache);
    operation.setKey("'named ' + #p0");
    return operation.build();
  }

  private final class Changing implements CacheOperationSource {
    @Override
    public Collection<CacheOperation> getCacheOperations(Method method, Class<?> targetClass) {
      return method.getName().equals("changing")
          ? List.of(cacheable(source.getObject().isEven() ? "a" : "b"))
          : null;
    }
  }
}
