package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.settings.TwoQSettings;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Steps aside when the application has chosen one of Boot's providers, or switched this one off.
 */
final class ProviderCondition extends SpringBootCondition {
  @Override
  public ConditionOutcome getMatchOutcome(
      ConditionContext context, AnnotatedTypeMetadata metadata) {
    if (!context.getEnvironment().getProperty("spring.cache.type", "").isBlank()) {
      return ConditionOutcome.noMatch("spring.cache.type names another provider");
    }
    return TwoQSettings.isStarterEnabled(context.getEnvironment())
        ? ConditionOutcome.match("spring.cache.type is not set")
        : ConditionOutcome.noMatch("twoq.enabled is false");
  }
}
