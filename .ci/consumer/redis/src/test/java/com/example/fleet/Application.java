package com.example.fleet;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager.RedisCacheManagerBuilder;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The properties and beans of an application, from which instances are started. */
public final class Application {
  /** Only those for Redis and caching, since the tests start hundreds of contexts. */
  private static final Class<?>[] AUTO_CONFIGURATIONS =
      Configurations.getClasses(
          AutoConfigurations.of(
              ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                  .filter(
                      name ->
                          name.matches(
                              "dev\\.twoq\\..*|.*\\.(Cache|(Data)?Redis)AutoConfiguration"))
                  .map(name -> ClassUtils.resolveClassName(name, null))
                  .toArray(Class<?>[]::new)));

  private static final String BOOT_3_CUSTOMIZER =
      "org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer";
  private static final String BOOT_4_CUSTOMIZER =
      "org.springframework.boot.cache.autoconfigure.RedisCacheManagerBuilderCustomizer";

  private final List<String> properties = new ArrayList<>();
  private final List<Consumer<GenericApplicationContext>> beans = new ArrayList<>();

  public Application(Client client, List<String> redis) {
    properties.addAll(client.properties());
    properties.addAll(redis);
    beans.add(client::customize);
  }

  /** Adds properties, of which the later wins. */
  public Application with(String... more) {
    properties.addAll(List.of(more));
    return this;
  }

  public Application with(RedisCacheConfiguration bean) {
    beans.add(context -> context.registerBean(RedisCacheConfiguration.class, () -> bean));
    return this;
  }

  /** Adds a {@code RedisCacheManagerBuilderCustomizer}, whose package depends on Boot's version. */
  public Application withCustomizer(
      BiConsumer<RedisCacheManagerBuilder, RedisConnectionFactory> customizer) {
    String name =
        ClassUtils.isPresent(BOOT_4_CUSTOMIZER, null) ? BOOT_4_CUSTOMIZER : BOOT_3_CUSTOMIZER;
    beans.add(context -> register(context, ClassUtils.resolveClassName(name, null), customizer));
    return this;
  }

  private static <T> void register(
      GenericApplicationContext context,
      Class<T> type,
      BiConsumer<RedisCacheManagerBuilder, RedisConnectionFactory> customizer) {
    Object bean =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getDeclaringClass() == Object.class) {
                return method.invoke(customizer, arguments);
              }
              customizer.accept(
                  (RedisCacheManagerBuilder) arguments[0],
                  context.getBean(RedisConnectionFactory.class));
              return null;
            });
    context.registerBean(type, () -> type.cast(bean));
  }

  /** Hides the connection factory behind its interface, as a tracing library may. */
  public Application withWrappedFactory() {
    beans.add(
        context ->
            context
                .getBeanFactory()
                .addBeanPostProcessor(
                    new BeanPostProcessor() {
                      @Override
                      public Object postProcessAfterInitialization(Object bean, String name) {
                        if (!(bean instanceof RedisConnectionFactory)) {
                          return bean;
                        }
                        return Proxy.newProxyInstance(
                            getClass().getClassLoader(),
                            new Class<?>[] {RedisConnectionFactory.class},
                            (proxy, method, arguments) ->
                                ReflectionUtils.invokeMethod(method, bean, arguments));
                      }
                    }));
    return this;
  }

  /** Starts an instance, with some properties of its own. */
  public Instance start(String... own) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    TestPropertyValues.of(properties).and(own).applyTo(context);
    beans.forEach(each -> each.accept(context));
    context.register(Caching.class, Catalogue.class, Batches.class);
    context.register(AUTO_CONFIGURATIONS);
    context.refresh();
    return new Instance(context);
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}
