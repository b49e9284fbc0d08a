package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.ClusterSupport;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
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
    implements BeanPostProcessor, PriorityOrdered, SmartInitializingSingleton {
  private final BeanFactory beans;
  private final boolean enabled;
  private final List<CacheAspectSupport> aspects = new CopyOnWriteArrayList<>();
  private final List<TwoQInterceptor> installed = new CopyOnWriteArrayList<>();

  public Installer(BeanFactory beans, boolean enabled) {
    this.beans = beans;
    this.enabled = enabled;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof CacheAspectSupport aspect) {
      aspects.add(aspect);
    }
    if (enabled
        && name.equals(CacheManagementConfigUtils.CACHE_ADVISOR_BEAN_NAME)
        && bean instanceof BeanFactoryCacheOperationSourceAdvisor advisor
        && advisor.getAdvice().getClass() == CacheInterceptor.class) {
      TwoQInterceptor interceptor = new TwoQInterceptor((CacheInterceptor) advisor.getAdvice());
      interceptor.setBeanFactory(beans);
      advisor.setAdvice(interceptor);
      installed.add(interceptor);
    }
    return bean;
  }

  @Override
  public void afterSingletonsInstantiated() {
    installed.forEach(TwoQInterceptor::afterSingletonsInstantiated);
    if (beans.getBeanProvider(ClusterSupport.class).getIfAvailable() != null) {
      for (CacheAspectSupport aspect : aspects) {
        if (installed.stream().noneMatch(interceptor -> interceptor.replaces(aspect))) {
          LinkingResolver.installIn(aspect, beans);
        }
      }
    }
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }
}
