package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.util.ReflectionUtils;

/** Names what the interceptor reaches by reflection. */
public final class InterceptorHints implements RuntimeHintsRegistrar {
  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
    hints
        .reflection()
        .registerType(CallExpression.Root.class, MemberCategory.INVOKE_PUBLIC_METHODS);
    hints
        .reflection()
        .registerField(
            requireNonNull(ReflectionUtils.findField(CacheAspectSupport.class, "logger")));
  }
}
