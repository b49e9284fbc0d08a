package dev.twoq.spring.internal.change;

import static dev.twoq.spring.internal.support.CacheNames.printable;

import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagedCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Applies the changes that other instances send, if this instance's endpoint allows writes. */
public final class ChangeReceiver implements SmartInitializingSingleton {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final Managers managers;
  private final boolean writable;
  private final Consumer<Runnable> onNewManager;

  /** The last argument takes a task to run whenever a manager is created. */
  public ChangeReceiver(Managers managers, boolean writable, Consumer<Runnable> onNewManager) {
    this.managers = managers;
    this.writable = writable;
    this.onNewManager = onNewManager;
  }

  public boolean isWritable() {
    return writable;
  }

  @Override
  public void afterSingletonsInstantiated() {
    onNewManager.accept(this::listen);
    listen();
  }

  private void listen() {
    managers.cluster().ifPresent(cluster -> cluster.receiveSettings(this::receive));
  }

  /** It throws nothing, since the inbox answers a failure by clearing the caches. */
  private void receive(Map<String, String> message) {
    if (!writable) {
      ignore(message, "This instance's endpoint does not allow writes");
      return;
    }
    try {
      read(message).apply();
      log.info(printable("Applied a change from another instance: " + message));
    } catch (RuntimeException refused) {
      ignore(message, String.valueOf(refused.getMessage()));
    }
  }

  private Change read(Map<String, String> message) {
    Map<String, String> fields = new LinkedHashMap<>(message);
    String manager = fields.remove(ChangeRequests.MANAGER);
    String name = fields.remove(ChangeRequests.CACHE);
    if (name == null) {
      return new BudgetChange(managers.budget().orElse(null), new Fields(fields));
    }
    CacheRegistry registry = manager == null ? null : managers.managers().get(manager);
    if (registry == null) {
      throw new IllegalArgumentException("This instance has no such manager");
    }
    // A cache that has had no call yet would otherwise start without the change.
    ManagedCache cache = registry.isForLibrary() ? registry.find(name) : registry.getOrCreate(name);
    if (cache == null) {
      throw new IllegalArgumentException("This instance has no such cache");
    }
    return new CacheChange(registry, cache, new Fields(fields));
  }

  private static void ignore(Map<String, String> message, String reason) {
    log.warn(printable("Ignored a change from another instance: " + message + ". " + reason));
  }
}
