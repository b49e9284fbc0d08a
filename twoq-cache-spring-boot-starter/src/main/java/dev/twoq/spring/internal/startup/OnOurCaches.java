package dev.twoq.spring.internal.startup;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.TwoQCacheManagerFactory;
import dev.twoq.spring.internal.settings.StarterSwitches;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/** Matches if the application will have any cache of ours. It creates no bean to find out. */
public final class OnOurCaches implements ConfigurationCondition {
  @Override
  public ConfigurationPhase getConfigurationPhase() {
    return ConfigurationPhase.REGISTER_BEAN;
  }

  @Override
  public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
    ConfigurableListableBeanFactory beans = requireNonNull(context.getBeanFactory());
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                    beans, TwoQCacheManager.class, true, false)
                .length
            > 0
        || (beans.containsBean(ManagerFactory.BEAN)
            && (StarterSwitches.isHibernateEnabled(context.getEnvironment())
                || JCacheProviders.isOursChosen(context.getEnvironment(), context.getClassLoader())
                || configurationsOfManagers(beans).anyMatch(OnOurCaches::injectsFactory)));
  }

  /** Returns the classes that declare the application's managers and resolvers. */
  private static Stream<Class<?>> configurationsOfManagers(ConfigurableListableBeanFactory beans) {
    return Stream.of(CacheManager.class, CacheResolver.class)
        .flatMap(type -> Stream.of(beans.getBeanNamesForType(type, true, false)))
        .filter(beans::containsBeanDefinition)
        .map(
            name -> {
              String configuration = beans.getBeanDefinition(name).getFactoryBeanName();
              return configuration == null
                  ? beans.getMergedBeanDefinition(name).getBeanClassName()
                  : beans.getMergedBeanDefinition(configuration).getBeanClassName();
            })
        .filter(name -> name != null && ClassUtils.isPresent(name, beans.getBeanClassLoader()))
        .map(name -> ClassUtils.resolveClassName(name, beans.getBeanClassLoader()));
  }

  private static boolean injectsFactory(Class<?> type) {
    Stream<Type> injected =
        Stream.concat(
            Stream.of(type.getDeclaredFields()).map(Field::getGenericType),
            Stream.concat(
                    Stream.of(type.getDeclaredMethods()), Stream.of(type.getDeclaredConstructors()))
                .flatMap(each -> Stream.of(each.getGenericParameterTypes())));
    return injected.anyMatch(
            each -> each.getTypeName().contains(TwoQCacheManagerFactory.class.getName()))
        || (type.getSuperclass() != null && injectsFactory(type.getSuperclass()));
  }
}
