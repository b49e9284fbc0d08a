package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.checks.ClassFiles;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Finds the classes of the application's beans, lazy ones too, without creating any. */
final class BeanClasses {
  private BeanClasses() {}

  /** Returns them, each with whether its proxy is made of interfaces. */
  static Map<Class<?>, Boolean> of(ConfigurableListableBeanFactory beans) {
    Map<Class<?>, Boolean> types = new LinkedHashMap<>();
    for (String name : beans.getBeanDefinitionNames()) {
      try {
        Class<?> type = AutoProxyUtils.determineTargetClass(beans, name);
        Class<?> exposed = beans.getType(name, false);
        if (type != null && ClassFiles.isApplications(type)) {
          types.putIfAbsent(
              ClassUtils.getUserClass(type), exposed != null && Proxy.isProxyClass(exposed));
        }
      } catch (RuntimeException | LinkageError unknownUntilUsed) {
        // A mistake in one of our own annotations still shows at its first call.
      }
    }
    return types;
  }
}
