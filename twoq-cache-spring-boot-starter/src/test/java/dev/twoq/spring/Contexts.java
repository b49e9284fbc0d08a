package dev.twoq.spring;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;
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

  /** Adds one source for each group of properties, each above those before it. */
  public static ApplicationContextRunner withSources(String... groups) {
    return with()
        .withInitializer(
            context -> {
              for (String group : groups) {
                context.getEnvironment().getPropertySources().addFirst(source(group));
              }
            });
  }

  /** Takes properties with a space between each two. */
  public static MapPropertySource source(String properties) {
    return new MapPropertySource(
        properties,
        Stream.of(properties.split(" ", -1))
            .map(property -> property.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
  }

  /** Returns what one of a cache's values would live, or {@code Long.MAX_VALUE} nanoseconds. */
  public static Duration ttl(ApplicationContext context, String name) {
    return Duration.ofNanos(Engine.of(core(context, name)).lifetime("key", "value"));
  }

  public static Cache cache(ApplicationContext context, String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  @SuppressWarnings("unchecked")
  public static TwoQCache<Object, Object> core(ApplicationContext context, String name) {
    return (TwoQCache<Object, Object>) cache(context, name).getNativeCache();
  }
}
