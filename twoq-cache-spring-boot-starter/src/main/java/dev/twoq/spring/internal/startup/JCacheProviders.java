package dev.twoq.spring.internal.startup;

import java.util.List;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Chooses the application's JCache provider. JCache need not be on the class path. */
public final class JCacheProviders {
  private static final String OURS = "dev.twoq.jcache.TwoQCachingProvider";
  private static final String INTERFACE = "javax.cache.spi.CachingProvider";

  private JCacheProviders() {}

  /** Returns the class that Boot's property names, or else ours, or else the only one there is. */
  public static Optional<String> chosen(Environment environment, @Nullable ClassLoader loader) {
    if (!ClassUtils.isPresent(INTERFACE, loader)) {
      return Optional.empty();
    }
    String named = environment.getProperty("spring.cache.jcache.provider");
    if (named != null && StringUtils.hasText(named)) {
      return Optional.of(named.strip());
    }
    if (ClassUtils.isPresent(OURS, loader)) {
      return Optional.of(OURS);
    }
    try {
      List<String> all =
          ServiceLoader.load(ClassUtils.resolveClassName(INTERFACE, loader), loader).stream()
              .map(provider -> provider.type().getName())
              .toList();
      return all.size() == 1 ? Optional.of(all.get(0)) : Optional.empty();
    } catch (ServiceConfigurationError brokenProvider) {
      return Optional.empty();
    }
  }

  public static boolean isOursChosen(Environment environment, @Nullable ClassLoader loader) {
    return ClassUtils.isPresent(OURS, loader)
        && chosen(environment, loader).equals(Optional.of(OURS));
  }
}
