package dev.twoq.benchmarks.speed;

/** The current tenant, as applications keep it for their keys. */
public final class Tenant {
  private static final ThreadLocal<String> CURRENT = ThreadLocal.withInitial(() -> "acme");

  private Tenant() {}

  public static String id() {
    return CURRENT.get();
  }
}
