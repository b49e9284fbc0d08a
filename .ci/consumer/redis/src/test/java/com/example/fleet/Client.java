package com.example.fleet;

import java.util.List;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** The ways in which an application connects to Redis. */
public enum Client {
  /** One connection for all commands: Boot's default. */
  LETTUCE_SHARED,
  /** Each command borrows a connection from a pool. */
  LETTUCE_POOLED,
  /** Each command opens a connection of its own. */
  LETTUCE_UNSHARED,
  JEDIS;

  List<String> properties() {
    return List.of(
        "spring.data.redis.client-type=" + (this == JEDIS ? "jedis" : "lettuce"),
        "spring.data.redis.lettuce.pool.enabled=" + (this == LETTUCE_POOLED));
  }

  void customize(GenericApplicationContext context) {
    context
        .getBeanFactory()
        .addBeanPostProcessor(
            new BeanPostProcessor() {
              @Override
              public Object postProcessBeforeInitialization(Object bean, String name) {
                if (bean instanceof LettuceConnectionFactory lettuce) {
                  lettuce.setShareNativeConnection(Client.this == LETTUCE_SHARED);
                }
                return bean;
              }
            });
  }
}
