package dev.twoq.spring.internal.managers;

import dev.twoq.spring.internal.registry.CacheRegistry;

/** A bean that sees each registry that the starter makes, before it has any cache. */
public interface RegistryCustomizer {
  void customize(CacheRegistry registry);
}
