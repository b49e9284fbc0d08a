package dev.twoq.spring;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.ByteArrayResource;

/** Real contexts with caching switched on. */
public final class Contexts {
  private Contexts() {}

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  public static class Caching {}

  public static ApplicationContextRunner withoutCaching() {
    return new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                CacheAutoConfiguration.class,
                TwoQCacheAutoConfiguration.class,
                TwoQActuatorAutoConfiguration.class));
  }

  public static ApplicationContextRunner with(String... properties) {
    return withoutCaching().withUserConfiguration(Caching.class).withPropertyValues(properties);
  }

  public static ApplicationContextRunner withYaml(String yaml) throws IOException {
    var source =
        new YamlPropertySourceLoader()
            .load("application.yml", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
            .get(0);
    return with()
        .withInitializer(context -> context.getEnvironment().getPropertySources().addLast(source));
  }

  public static Cache cache(ApplicationContext context, String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  @SuppressWarnings("unchecked")
  public static TwoQCache<Object, Object> core(ApplicationContext context, String name) {
    return (TwoQCache<Object, Object>) cache(context, name).getNativeCache();
  }
}
