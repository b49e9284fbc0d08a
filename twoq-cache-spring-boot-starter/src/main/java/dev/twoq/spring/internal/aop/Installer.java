package dev.twoq.spring.internal.aop;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.checks.StartUpChecks;
import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.managers.ManagerFinder;
import dev.twoq.spring.internal.managers.TagEvictionRouter;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.support.AbstractBeanFactoryPointcutAdvisor;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.cache.CacheManager;
import org.springframework.cache.config.CacheManagementConfigUtils;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.core.PriorityOrdered;

/**
 * Puts the {@link TwoQInterceptor} into the advisor of {@code @EnableCaching}, where it keeps that
 * advisor's order. It has priority because making any ordinary post-processor may already make the
 * advisor.
 */
public final class Installer
    implements MergedBeanDefinitionPostProcessor, PriorityOrdered, SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final ManagerFinder managers = new ManagerFinder();
  private final boolean enabled;
  private final CheckMode checks;
  private final List<CacheAspectSupport> aspects = new CopyOnWriteArrayList<>();
  private final List<TwoQInterceptor> installed = new CopyOnWriteArrayList<>();

  public Installer(ConfigurableListableBeanFactory beans, boolean enabled, CheckMode checks) {
    this.checks = checks;
    this.beans = beans;
    this.enabled = enabled;
  }

  /**
   * Only post-processors of this kind run in an AOT build, which has to know what will be proxied.
   */
  @Override
  public void postProcessMergedBeanDefinition(
      RootBeanDefinition definition, Class<?> type, String name) {}

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    managers.postProcessBeforeInitialization(bean, name);
    CacheRegistry registry =
        checks == CheckMode.NONE && bean instanceof CacheManager
            ? ManagerAccess.findRegistry(bean)
            : null;
    if (registry != null) {
      registry.findings().switchOff();
    }
    Transactions.listenTo(bean);
    if (bean instanceof CacheAspectSupport aspect) {
      aspects.add(aspect);
    }
    replaceAdvice(bean, name);
    return bean;
  }

  private void replaceAdvice(Object bean, String name) {
    if (enabled
        && name.equals(CacheManagementConfigUtils.CACHE_ADVISOR_BEAN_NAME)
        && bean instanceof BeanFactoryCacheOperationSourceAdvisor advisor
        && advisor.getAdvice().getClass() == CacheInterceptor.class) {
      CacheInterceptor springs = (CacheInterceptor) advisor.getAdvice();
      TwoQInterceptor interceptor =
          new TwoQInterceptor(springs, beans, new TagEvictionRouter(beans, managers));
      advisor.setCacheOperationSource(
          new PointcutSource(requireNonNull(springs.getCacheOperationSource())));
      advisor.setAdvice(interceptor);
      installed.add(interceptor);
    }
    if (name.equals(CacheManagementConfigUtils.JCACHE_ADVISOR_BEAN_NAME)
        && bean instanceof AbstractBeanFactoryPointcutAdvisor advisor
        && advisor.getAdvice() instanceof MethodInterceptor springs) {
      advisor.setAdvice(new JCacheAdvice(springs));
    }
  }

  @Override
  public void afterSingletonsInstantiated() {
    installed.forEach(TwoQInterceptor::afterSingletonsInstantiated);
    // Some pass no post-processor here: those that were ready-made, or belong to a parent context.
    Transactions.listenToManagersIn(beans);
    if (!aspects.isEmpty()) {
      checkAnnotations();
    }
    passContextsInOtherInterceptors();
  }

  private void checkAnnotations() {
    Map<Class<?>, Boolean> types = BeanClasses.of(beans);
    Set<Class<?>> extended =
        new ExtensionCheck(beans, installed.isEmpty() ? null : installed.get(0).planner).run(types);
    if (checks != CheckMode.NONE) {
      aspects.get(0).afterSingletonsInstantiated();
      new StartUpChecks(beans, aspects.get(0), managers.registries(beans))
          .run(types, extended, checks);
    }
  }

  /** See {@link ContextPassingResolver}. */
  private void passContextsInOtherInterceptors() {
    if (BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, ClusterSupport.class).length > 0
        && managers.registries(beans).values().stream().anyMatch(each -> each.cluster() != null)) {
      for (CacheAspectSupport aspect : aspects) {
        if (installed.stream().noneMatch(interceptor -> interceptor.replaces(aspect))) {
          ContextPassingResolver.installIn(aspect, beans);
        }
      }
    }
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }
}
