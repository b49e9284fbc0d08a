package dev.twoq.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.TwoQCacheManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Finds what an application has set up for Boot's own cache providers. Their types go by name,
 * since none of them need be there.
 */
public final class OtherProviders {
  public static final String CAFFEINE_SPEC = "com.github.benmanes.caffeine.cache.CaffeineSpec";
  public static final String SPEC_TEXT = "toParsableString";

  private static final String SPEC_PROPERTY = "spring.cache.caffeine.spec";
  private static final String CAFFEINE = "com.github.benmanes.caffeine.cache.Caffeine";
  private static final String CACHE_LOADER = "com.github.benmanes.caffeine.cache.CacheLoader";
  public static final List<String> BOOT_PACKAGES =
      List.of(
          "org.springframework.boot.autoconfigure.cache.",
          "org.springframework.boot.cache.autoconfigure.");

  /** Caffeine's settings as text, what a message calls them, and the bean that they came from. */
  record Specification(String source, String text, Optional<String> bean) {}

  private final Binder properties;
  private final ListableBeanFactory beans;

  OtherProviders(Environment environment, ListableBeanFactory beans) {
    properties = Binder.get(environment);
    this.beans = beans;
  }

  /** Takes the first of those that Boot would give to Caffeine, in Boot's order. */
  Specification caffeine() {
    String property = properties.bind(SPEC_PROPERTY, String.class).orElse("");
    Specification given = new Specification(SPEC_PROPERTY, property, Optional.empty());
    return property.isBlank()
        ? fromBean(CAFFEINE_SPEC).or(() -> fromBean(CAFFEINE)).orElse(given)
        : given;
  }

  private Optional<Specification> fromBean(String className) {
    List<String> names = beansOf(className);
    if (names.isEmpty()) {
      return Optional.empty();
    }
    Class<?> raw = load(className).orElseThrow();
    Object chosen =
        beans
            .getBeanProvider(
                className.equals(CAFFEINE)
                    ? ResolvableType.forClassWithGenerics(raw, Object.class, Object.class)
                    : ResolvableType.forClass(raw))
            .getIfUnique();
    return names.stream()
        .filter(name -> chosen != null && (names.size() == 1 || beans.getBean(name) == chosen))
        .findFirst()
        .map(name -> read(className, name));
  }

  private Specification read(String className, String name) {
    Object bean = beans.getBean(name);
    // A builder has no getters, but prints itself as Caffeine{maximumSize=5, expireAfterWrite=9ns}.
    String text =
        className.equals(CAFFEINE)
            ? bean.toString().replaceAll("^\\w*\\{|}$", "")
            : String.valueOf(
                ReflectionUtils.invokeMethod(
                    requireNonNull(ReflectionUtils.findMethod(bean.getClass(), SPEC_TEXT)), bean));
    return new Specification(describe(className, name), text, Optional.of(name));
  }

  /** Names what has no effect here, each with what to do about it. */
  List<String> ignored(Specification used, boolean twoLevel) {
    List<String> ignored = new ArrayList<>();
    for (String className : List.of(CAFFEINE_SPEC, CAFFEINE)) {
      for (String name : beansOf(className)) {
        if (!used.bean().equals(Optional.of(name))) {
          ignored.add(
              describe(className, name)
                  + " (only one source of Caffeine settings counts: move its settings to twoq.*)");
        } else if (className.equals(CAFFEINE)) {
          ignored.add(
              "any weigher, executor, scheduler or ticker in "
                  + used.source()
                  + " (move its settings to twoq.defaults, and remove it)");
        }
      }
    }
    addBeans(ignored, CACHE_LOADER, "let a @Cacheable method load, with sync: true");
    addBeans(ignored, "org.springframework.cache.Cache", "configure that cache under twoq.caches");
    addCustomizersOfOtherManagers(ignored);
    addSection(
        ignored, "jcache", "Spring's annotations do not use JCache: move their settings to twoq.*");
    for (String provider : List.of("infinispan", "couchbase")) {
      addSection(ignored, provider, "move its settings to twoq.*");
    }
    if (!twoLevel) {
      String remedy =
          "it counts only with twoq.cluster.mode=two-level, and a computed prefix with either mode: set twoq.defaults.ttl";
      addSection(ignored, "redis", remedy);
      addBeans(ignored, "org.springframework.data.redis.cache.RedisCacheConfiguration", remedy);
      BOOT_PACKAGES.forEach(
          boot -> addBeans(ignored, boot + "RedisCacheManagerBuilderCustomizer", remedy));
    }
    return ignored;
  }

  private void addSection(List<String> ignored, String provider, String remedy) {
    String section = "spring.cache." + provider;
    if (properties.bind(section, Bindable.mapOf(String.class, Object.class)).isBound()) {
      ignored.add(section + ".* (" + remedy + ")");
    }
  }

  private void addBeans(List<String> ignored, String className, String remedy) {
    beansOf(className)
        .forEach(name -> ignored.add(describe(className, name) + " (" + remedy + ")"));
  }

  /** Boot passes over a customizer of another manager's type without a word. */
  private void addCustomizersOfOtherManagers(List<String> ignored) {
    for (String boot : BOOT_PACKAGES) {
      String className = boot + "CacheManagerCustomizer";
      for (String name : beansOf(className)) {
        Class<?> manager = typeArguments(name, className).findFirst().orElse(Object.class);
        if (!manager.isAssignableFrom(TwoQCacheManager.class)) {
          ignored.add(
              describe(className, name)
                  + " (it customises a "
                  + manager.getSimpleName()
                  + ": write it for TwoQCacheManager)");
        }
      }
    }
  }

  private static String describe(String className, String bean) {
    return "the " + ClassUtils.getShortName(className) + " bean '" + bean + "'";
  }

  /**
   * Boot gives Caffeine only builders and loaders of objects. Others serve the application itself.
   */
  private List<String> beansOf(String className) {
    return load(className).stream()
        .flatMap(
            type ->
                Arrays.stream(
                    BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false)))
        .filter(
            name ->
                !List.of(CAFFEINE, CACHE_LOADER).contains(className)
                    || typeArguments(name, className).allMatch(Object.class::equals))
        .toList();
  }

  /** A lambda or a builder shows its type arguments only in the bean's declaration. */
  private Stream<Class<?>> typeArguments(String bean, String className) {
    Class<?> type = load(className).orElseThrow();
    return definition(bean).stream()
        .flatMap(
            declared ->
                Arrays.stream(declared.getResolvableType().as(type).resolveGenerics(Object.class)));
  }

  private Optional<BeanDefinition> definition(String bean) {
    return beans instanceof ConfigurableBeanFactory factory && beans.containsBeanDefinition(bean)
        ? Optional.of(factory.getMergedBeanDefinition(bean))
        : Optional.empty();
  }

  private Optional<Class<?>> load(String className) {
    ClassLoader loader =
        beans instanceof ConfigurableBeanFactory factory ? factory.getBeanClassLoader() : null;
    try {
      return Optional.of(ClassUtils.forName(className, loader));
    } catch (ClassNotFoundException | LinkageError absent) {
      return Optional.empty();
    }
  }
}
