package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.RawRequest;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import dev.twoq.spring.internal.actuator.UnknownFieldGuard;
import dev.twoq.spring.internal.change.ChangeReceiver;
import dev.twoq.spring.internal.managers.CreatedCaches;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportRuntimeHints;

/** The endpoint, where actuator is present and exposes it. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(
    name =
        "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint")
@ImportRuntimeHints(EndpointConfiguration.DashboardHints.class)
class EndpointConfiguration {
  @Bean
  @ConditionalOnAvailableEndpoint
  TwoQEndpoint twoqEndpoint(
      CacheDirectory directory, ObjectProvider<EndpointAccessResolver> access) {
    return new TwoQEndpoint(directory, allowsWrites(access));
  }

  @Bean
  @ConditionalOnAvailableEndpoint(TwoQEndpoint.class)
  ChangeReceiver twoqChangeReceiver(
      CacheDirectory directory,
      ObjectProvider<EndpointAccessResolver> access,
      ObjectProvider<CreatedCaches> created) {
    return new ChangeReceiver(
        directory, allowsWrites(access), task -> created.ifAvailable(all -> all.listen(task)));
  }

  private static boolean allowsWrites(ObjectProvider<EndpointAccessResolver> access) {
    return access.stream()
        .anyMatch(
            resolver ->
                resolver.accessFor(EndpointId.of(TwoQEndpoint.ID), Access.READ_ONLY)
                    == Access.UNRESTRICTED);
  }

  @Bean
  UnknownFieldGuard twoqUnknownFieldGuard() {
    return new UnknownFieldGuard();
  }

  static final class DashboardHints implements RuntimeHintsRegistrar {
    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
      hints.resources().registerPattern("dev/twoq/spring/internal/actuator/dashboard/*");
      RawRequest.METHODS.forEach(
          (type, methods) ->
              hints
                  .reflection()
                  .registerTypeIfPresent(
                      classLoader,
                      type,
                      hint ->
                          methods.forEach(
                              method ->
                                  hint.withMethod(method, List.of(), ExecutableMode.INVOKE))));
    }
  }
}
