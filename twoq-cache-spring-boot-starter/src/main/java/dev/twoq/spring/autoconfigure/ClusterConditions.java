package dev.twoq.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.ClusterTransport;
import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.settings.TwoQSettings;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The conditions on {@code twoq.cluster.mode} and {@code twoq.cluster.transport}. */
final class ClusterConditions {

  private ClusterConditions() {}

  /** Returns null without a cluster mode. */
  private static @Nullable ClusterTransport transportIn(ConditionContext context) {
    try {
      TwoQSettings settings =
          new TwoQSettings(
              (ConfigurableEnvironment) context.getEnvironment(),
              requireNonNull(context.getBeanFactory()));
      return settings.clusterMode() == ClusterMode.NONE ? null : settings.clusterTransport();
    } catch (InvalidPropertyException wrong) {
      // The factory reports it, if the application uses any cache of ours.
      return null;
    }
  }

  static final class OnAny implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return transportIn(context) != null;
    }
  }

  static final class OnRedis implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return transportIn(context) == ClusterTransport.REDIS;
    }
  }

  static final class OnPostgres implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return transportIn(context) == ClusterTransport.POSTGRES;
    }
  }
}
