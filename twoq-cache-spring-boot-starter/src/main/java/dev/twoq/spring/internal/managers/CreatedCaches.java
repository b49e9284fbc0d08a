package dev.twoq.spring.internal.managers;

import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.LibraryCaches;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * The registries that the starter has made: those of the factory's managers, and those of
 * libraries. They need not be beans, so this takes them through a bean's life.
 */
public final class CreatedCaches implements SmartInitializingSingleton, AutoCloseable {
  private final List<Map.Entry<String, CacheRegistry>> all = new CopyOnWriteArrayList<>();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final Set<String> namesInLibraries = ConcurrentHashMap.newKeySet();

  /** Returns each with the name that it goes by unless it is a bean's. Names may repeat. */
  public List<Map.Entry<String, CacheRegistry>> all() {
    return List.copyOf(all);
  }

  public boolean contains(CacheRegistry registry) {
    return all.stream().anyMatch(each -> each.getValue() == registry);
  }

  /** Runs the listener after each later addition. */
  public void listen(Runnable listener) {
    listeners.add(listener);
  }

  public void add(String name, CacheRegistry registry) {
    all.add(Map.entry(name, registry));
    if (!registry.isForLibrary()) {
      namesInLibraries.forEach(registry::hideIfUnused);
    }
    listeners.forEach(Runnable::run);
  }

  /**
   * Returns caches that hide the managers' unused ones of the same names. Configure them, and then
   * add them.
   */
  public LibraryCaches newLibraryCaches() {
    return new LibraryCaches(
        name -> {
          namesInLibraries.add(name);
          managers().forEach(manager -> manager.hideIfUnused(name));
        });
  }

  private List<CacheRegistry> managers() {
    return all.stream().map(Map.Entry::getValue).filter(each -> !each.isForLibrary()).toList();
  }

  @Override
  public void afterSingletonsInstantiated() {
    managers().forEach(CacheRegistry::createDeclared);
    CacheRegistry.checkBudgetIsUsed(all.stream().map(Map.Entry::getValue).toList());
  }

  @Override
  public void close() {
    all.forEach(each -> each.getValue().close());
  }
}
