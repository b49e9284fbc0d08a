package dev.twoq.sample.mistakes;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Service;

/**
 * A service with caching bugs, for the profile {@code mistakes}. Each comment names the finding.
 */
@Service
@Profile("mistakes")
public class MistakenProfiles {
  private final Map<Long, String> names = new ConcurrentHashMap<>();

  @Cacheable("names")
  public String name(long id) {
    return names.getOrDefault(id, "Ada");
  }

  /** evict-never-matches: the key is both arguments. So stale-value follows. */
  @CacheEvict("names")
  public void rename(long id, String name) {
    names.put(id, name);
  }

  /** self-invocation: this call does not pass the proxy. */
  public String signature(long id) {
    return "Yours, " + name(id);
  }

  /** unknown-variable: the argument is called id. */
  @Cacheable(cacheNames = "avatars", key = "'user:' + #userId")
  public String avatar(long id) {
    return id + ".png";
  }

  /** argument-not-in-key: the result depends on the language. */
  @Cacheable(cacheNames = "greetings", key = "#id")
  public String greeting(long id, String language) {
    return language.equals("de") ? "Hallo" : "Hello";
  }

  /** mutated-value: a caller changes this list. */
  @Cacheable("roles")
  public List<String> roles(long id) {
    return new ArrayList<>(List.of("reader", "writer"));
  }
}
