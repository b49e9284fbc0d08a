package dev.twoq.spring.internal.startup;

import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.settings.StarterSwitches;
import dev.twoq.spring.internal.support.Slices;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Steps aside when the application has chosen one of Boot's providers, or switched this one off.
 */
public final class ProviderCondition extends SpringBootCondition {
  public static final String TYPE = "spring.cache.type";

  /**
   * Boot's list of types is closed, but Boot does not read the property while we are the provider.
   */
  static final Pattern OUR_NAME = Pattern.compile("(?i)(two[-_]?|2)q([-_]?cache)?");

  @Override
  public ConditionOutcome getMatchOutcome(
      ConditionContext context, AnnotatedTypeMetadata metadata) {
    return objection(context.getEnvironment())
        .map(ConditionOutcome::noMatch)
        .orElseGet(() -> ConditionOutcome.match(TYPE + " names no other provider"));
  }

  /** Returns the property that rules this provider out, with its value. */
  static Optional<String> objection(Environment environment) {
    String type =
        isOffOnlyForBeingASlice(environment) ? "" : environment.getProperty(TYPE, "").strip();
    if (!type.isEmpty() && !OUR_NAME.matcher(type).matches()) {
      return Optional.of(TYPE + " is '" + type + "'");
    }
    if (StarterSwitches.isStarterEnabled(environment)) {
      return Optional.empty();
    }
    if (!type.isEmpty()) {
      throw new InvalidPropertyException(
          "twoq.enabled is 'false', but "
              + TYPE
              + " is '"
              + type
              + "'. Remove one of them, or name another provider");
    }
    return Optional.of("twoq.enabled is false");
  }

  /**
   * On Boot 3.5 a slice's annotation sets the type to none, above all other sources. A slice that
   * gets here has imported this provider by name, and so wants it.
   */
  private static boolean isOffOnlyForBeingASlice(Environment environment) {
    return Slices.isSlice(environment)
        && environment instanceof ConfigurableEnvironment configurable
        && configurable.getPropertySources().stream()
            .filter(source -> source.getClass().getSimpleName().equals("AnnotationsPropertySource"))
            .anyMatch(source -> "NONE".equals(String.valueOf(source.getProperty(TYPE))));
  }
}
