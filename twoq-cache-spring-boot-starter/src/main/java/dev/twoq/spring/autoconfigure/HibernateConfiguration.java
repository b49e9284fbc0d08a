package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.hibernate.TwoQRegionFactory;
import dev.twoq.spring.internal.settings.StarterSwitches;
import dev.twoq.spring.internal.startup.ManagerFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/** Gives each persistence unit our region factory, Boot's and the application's own alike. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(
    name = {
      "org.hibernate.cache.spi.RegionFactory",
      "org.springframework.orm.jpa.AbstractEntityManagerFactoryBean"
    })
class HibernateConfiguration {

  /** The switch is read here and not in a condition, so that AOT does not fix it. */
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static BeanPostProcessor twoqRegionFactoryInstaller(
      ConfigurableBeanFactory beans, Environment environment) {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof AbstractEntityManagerFactoryBean unit
            && StarterSwitches.isHibernateEnabled(environment)) {
          TwoQRegionFactory.install(
              unit.getJpaPropertyMap(),
              beans.getBean(ManagerFactory.class).createForLibrary(ManagerFactory.HIBERNATE, true));
          beans.registerDependentBean(ManagerFactory.BEAN, name);
        }
        return bean;
      }
    };
  }
}
