package com.example.fleet;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The database behind the caches. Each value names its tenant, key and version. */
public final class Source {
  private final Map<String, Integer> versions = new ConcurrentHashMap<>();
  private final AtomicLong loads = new AtomicLong();

  /** Returns what every version of a row starts with. */
  public static String row(String tenant, String key) {
    return tenant + "|" + key + "|";
  }

  /** Returns the row's value without counting a load. */
  public String peek(String tenant, String key) {
    String row = row(tenant, key);
    return row + versions.getOrDefault(row, 0);
  }

  public String peek(String key) {
    return peek(Tenant.current(), key);
  }

  public String load(String tenant, String key) {
    loads.incrementAndGet();
    return peek(tenant, key);
  }

  public void change(String key) {
    versions.merge(row(Tenant.current(), key), 1, Integer::sum);
  }

  public long loads() {
    return loads.get();
  }
}
