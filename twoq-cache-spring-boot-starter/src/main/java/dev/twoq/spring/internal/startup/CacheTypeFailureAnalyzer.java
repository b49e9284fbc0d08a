package dev.twoq.spring.internal.startup;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Boot's list of cache types is closed, which shows if the application binds Boot's properties. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class CacheTypeFailureAnalyzer extends AbstractFailureAnalyzer<BindException> {
  @Override
  protected @Nullable FailureAnalysis analyze(Throwable rootFailure, BindException cause) {
    ConfigurationProperty property = cause.getProperty();
    if (property == null
        || !property.getName().toString().equals(ProviderCondition.TYPE)
        || !ProviderCondition.OUR_NAME.matcher(property.getValue().toString().strip()).matches()) {
      return null;
    }
    return new FailureAnalysis(
        "spring.cache.type is '"
            + property.getValue()
            + "', but the application binds Boot's CacheProperties, which know only Boot's own providers.",
        "Remove spring.cache.type. twoq-cache is the provider without it.",
        cause);
  }
}
