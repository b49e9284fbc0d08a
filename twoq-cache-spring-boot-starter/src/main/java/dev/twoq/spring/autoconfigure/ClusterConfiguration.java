package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.startup.ManagerFactory;
import java.util.Arrays;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;

/**
 * The cluster's beans, on the chosen transport. The cluster is declared by its interface, since
 * Spring would start a lazy bean that it knows to have a life cycle.
 */
@Configuration(proxyBeanMethods = false)
@Conditional(ClusterConditions.OnAny.class)
@Import({RedisClusterConfiguration.class, PostgresClusterConfiguration.class})
class ClusterConfiguration {
  /**
   * Has a bean with cache annotations destroyed before the cluster, as it would be if it had asked
   * for the manager, so that what it evicts on its way out is sent.
   */
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static BeanPostProcessor twoqDestructionOrder(ConfigurableListableBeanFactory beans) {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof Advised proxy
            && Arrays.stream(proxy.getAdvisors())
                .anyMatch(advisor -> advisor.getAdvice() instanceof CacheAspectSupport)) {
          beans.registerDependentBean(ManagerFactory.CLUSTER_BEAN, name);
        }
        return bean;
      }
    };
  }
}
