package com.example;

import static org.springframework.security.config.Customizer.withDefaults;

import com.github.benmanes.caffeine.cache.CaffeineSpec;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.CacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** What the service had before the starter came. */
@Configuration(proxyBeanMethods = false)
class Surroundings {
  @Bean
  CaffeineSpec spec() {
    return CaffeineSpec.parse("maximumSize=500,expireAfterWrite=10m");
  }

  @Bean
  static BeanPostProcessor tracing() {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessAfterInitialization(Object bean, String name) {
        if (!(bean instanceof CacheManager)) {
          return bean;
        }
        ProxyFactory proxy = new ProxyFactory(bean);
        proxy.setProxyTargetClass(true);
        return proxy.getProxy();
      }
    };
  }

  /** The chain of the docs, whose exemption a test can point elsewhere. */
  @Bean
  SecurityFilterChain security(
      HttpSecurity http, @Value("${exempt:/actuator/twoq/**}") String exempt) throws Exception {
    http.authorizeHttpRequests(
        requests -> {
          requests.requestMatchers("/actuator/twoq/**").hasRole("OPS");
          requests.anyRequest().authenticated();
        });
    http.csrf(csrf -> csrf.ignoringRequestMatchers(exempt));
    return http.formLogin(withDefaults()).httpBasic(withDefaults()).build();
  }
}
