package dev.twoq.spring.internal.tracing;

import java.util.Optional;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.util.ClassUtils;

/** Connects {@code observe} to the application's registry. It loads without Micrometer. */
public final class LoadObservers {
  private static final String REGISTRY = "io.micrometer.observation.ObservationRegistry";

  private LoadObservers() {}

  /** Says what the application lacks for observations, if anything. It creates no bean. */
  public static Optional<String> whatIsMissing(ListableBeanFactory beans) {
    ClassLoader loader =
        beans instanceof ConfigurableBeanFactory own
            ? own.getBeanClassLoader()
            : LoadObservers.class.getClassLoader();
    if (!ClassUtils.isPresent(REGISTRY, loader)) {
      return Optional.of("io.micrometer:micrometer-observation on the class path");
    }
    Class<?> type = ClassUtils.resolveClassName(REGISTRY, loader);
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false).length > 0
        ? Optional.empty()
        : Optional.of("a bean of type " + REGISTRY + ", as spring-boot-starter-actuator provides");
  }

  /** Call it only if nothing is missing. */
  public static LoadObserver of(ListableBeanFactory beans) {
    return new MicrometerObserver(beans);
  }
}
