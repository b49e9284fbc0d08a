package dev.twoq.spring.internal.startup;

import dev.twoq.spring.TwoQCacheManager;

/** Applies Boot's customizer beans, whose type depends on Boot's generation. */
public interface ManagerCustomizers {
  void customize(TwoQCacheManager manager);
}
