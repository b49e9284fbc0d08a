package dev.twoq.spring.internal.cache;

/** Lets the starter's other packages reach a manager's registry without making it API. */
public abstract class RegistryOwner {
  final CacheRegistry registry = new CacheRegistry();

  protected RegistryOwner() {}

  protected final CacheRegistry registry() {
    return registry;
  }
}
