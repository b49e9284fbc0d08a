package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;

/** Applies Boot's customizer beans, whose type depends on Boot's generation. */
interface ManagerCustomizers {
  void customize(TwoQCacheManager manager);
}
