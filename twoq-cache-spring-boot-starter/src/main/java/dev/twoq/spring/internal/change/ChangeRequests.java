package dev.twoq.spring.internal.change;

import static dev.twoq.spring.internal.support.CacheNames.printable;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.registry.ManagedCache;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Carries out the changes that this instance is asked for. Each is checked, then sent to the other
 * instances if its scope says so, and then applied. A refusal is an {@link
 * InvalidSettingException}, and leaves this instance as it was.
 */
public final class ChangeRequests {
  public static final List<String> CACHE_FIELDS = CacheChange.FIELDS;
  public static final String BUDGET_FIELD = BudgetChange.FIELD;
  public static final String SCOPE = "scope";

  // In a message, these name the cache. One for the budget has neither.
  static final String MANAGER = "manager";
  static final String CACHE = "cache";

  private static final String CLUSTER = "cluster";

  private final Managers managers;

  /** Has changes applied here in the order in which they are sent. */
  private final ReentrantLock lock = new ReentrantLock();

  public ChangeRequests(Managers managers) {
    this.managers = managers;
  }

  /** Tells whether the change was sent to the other instances. */
  public boolean changeCache(
      CacheRegistry registry,
      ManagedCache cache,
      Map<String, String> fields,
      @Nullable String scope) {
    Map<String, String> message = new LinkedHashMap<>();
    managers
        .managers()
        .forEach(
            (name, each) -> {
              if (each == registry) {
                message.putIfAbsent(MANAGER, name);
              }
            });
    message.put(CACHE, cache.cache().getName());
    message.putAll(fields);
    return carryOut(() -> new CacheChange(registry, cache, new Fields(fields)), message, scope);
  }

  /** The same for the budget. */
  public boolean changeBudget(Map<String, String> fields, @Nullable String scope) {
    return carryOut(
        () -> new BudgetChange(managers.budget().orElse(null), new Fields(fields)), fields, scope);
  }

  private boolean carryOut(
      Supplier<Change> checked, Map<String, String> message, @Nullable String scope) {
    boolean everywhere =
        scope != null
            && new Fields(Map.of(SCOPE, scope))
                .read(SCOPE, ChangeRequests::isCluster)
                .orElseThrow();
    lock.lock();
    try {
      Change change = checked.get();
      if (everywhere) {
        send(message);
      }
      change.apply();
      return everywhere;
    } finally {
      lock.unlock();
    }
  }

  private static boolean isCluster(String scope) {
    return switch (scope.toLowerCase(Locale.ROOT)) {
      case CLUSTER -> true;
      case "instance" -> false;
      default -> throw new InvalidSettingException(SCOPE, scope, "it must be instance or cluster");
    };
  }

  private void send(Map<String, String> message) {
    ClusterSupport cluster =
        managers
            .cluster()
            .orElseThrow(
                () -> notSent("there is no cluster. Set twoq.cluster.mode, or give instance"));
    boolean confirmed;
    try {
      confirmed = cluster.sendSettings(message);
    } catch (IllegalArgumentException tooLong) {
      throw notSent(String.valueOf(tooLong.getMessage()));
    }
    if (!confirmed) {
      throw notSent(
          "the cluster's server has not confirmed the message, so this instance is unchanged."
              + " Send it again when the link is up, or give instance");
    }
    LogFactory.getLog("dev.twoq.spring")
        .info(printable("Sent a change to the other instances: " + message));
  }

  private static InvalidSettingException notSent(String reason) {
    return new InvalidSettingException(SCOPE, CLUSTER, reason);
  }
}
