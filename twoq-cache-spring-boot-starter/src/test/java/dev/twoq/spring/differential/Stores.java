package dev.twoq.spring.differential;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.TwoQCache;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.CacheManager;

/** The contents and counts of every cache in a context. */
final class Stores {
  private final Map<String, TwoQCache<Object, Object>> ours = new TreeMap<>();
  private final Map<String, CacheStats> counted = new HashMap<>();
  private final List<ForeignCache> foreign = new ArrayList<>();

  @SuppressWarnings("unchecked")
  Stores(BeanFactory beans) {
    for (String bean : List.of("cacheManager", "second")) {
      CacheManager manager = beans.getBean(bean, CacheManager.class);
      for (String name : manager.getCacheNames()) {
        if (manager.getCache(name).getNativeCache() instanceof TwoQCache<?, ?> core) {
          ours.put(bean + "." + name, (TwoQCache<Object, Object>) core);
        }
      }
    }
    for (String name : List.of("foreign", "remote")) {
      foreign.add((ForeignCache) beans.getBean("mixed", CacheManager.class).getCache(name));
    }
    empty();
  }

  void empty() {
    ours.forEach(
        (name, cache) -> {
          cache.clear();
          counted.put(name, cache.stats());
        });
    foreign.forEach(cache -> cache.getNativeCache().clear());
  }

  /** Notes the contents, and what has been counted since the last time. Loads are ours alone. */
  void note(Journal journal, boolean withPuts) {
    ours.forEach(
        (name, cache) -> {
          CacheStats now = cache.stats();
          CacheStats before = counted.put(name, now);
          count(journal, "hits " + name, now.hits() - before.hits());
          count(journal, "misses " + name, now.misses() - before.misses());
          count(journal, "puts " + name, withPuts ? now.puts() - before.puts() : 0);
          contents(journal, name, cache.keys(), cache::peek);
        });
    foreign.forEach(
        cache ->
            contents(
                journal,
                cache.getName(),
                cache.getNativeCache().keySet(),
                cache.getNativeCache()::get));
  }

  private static void count(Journal journal, String what, long count) {
    if (count != 0) {
      journal.note(what + " " + count);
    }
  }

  private static void contents(
      Journal journal, String name, Collection<Object> keys, Function<Object, Object> values) {
    keys.stream()
        .map(
            key ->
                "stored "
                    + name
                    + " "
                    + Journal.describe(key)
                    + " = "
                    + Journal.describe(values.apply(key)))
        .sorted()
        .forEach(journal::note);
  }
}
