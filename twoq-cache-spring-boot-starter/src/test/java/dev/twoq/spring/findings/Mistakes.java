package dev.twoq.spring.findings;

import dev.twoq.spring.annotation.CacheEvictEach;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;

/**
 * One of each mistake that shows at start-up. Every method whose name is not "find" has a finding.
 */
@SuppressWarnings({"UnusedMethod", "UnusedVariable"})
class Mistakes {
  record Item(long id, String sku) {}

  @Cacheable(cacheNames = "users", key = "'user:' + #userId")
  public String misspelt(long id) {
    return "";
  }

  @Cacheable(cacheNames = "early", condition = "#result != null")
  public String tooEarly(long id) {
    return "";
  }

  @Cacheable(cacheNames = "beyond", unless = "#p1 == null")
  public String beyond(long id) {
    return "";
  }

  @Cacheable("prices")
  public String find(long id) {
    return "";
  }

  @Cacheable("prices")
  public Optional<Integer> otherType(long itemId) {
    return Optional.empty();
  }

  @Cacheable(cacheNames = "lists", key = "'all:' + #owner")
  public List<Item> find(String owner) {
    return List.of();
  }

  @Cacheable(cacheNames = "lists", key = "'all:' + #owner")
  public Flux<String> otherElements(String owner) {
    return Flux.empty();
  }

  @CacheEvict("prices")
  public void twoArguments(long id, int price) {}

  @CacheEvict("prices")
  public void intForLong(int id) {}

  @CacheEvict("prices")
  public void entityForId(Item item) {}

  @CacheEvict(cacheNames = "prices", key = "#item.sku")
  public void wrongProperty(Item item) {}

  @CacheEvict("prices")
  public void noArguments() {}

  @CacheEvict(cacheNames = "lists", key = "'any:' + #owner")
  public void wrongPrefix(String owner) {}

  @CacheEvict(cacheNames = "price", allEntries = true)
  public void misspeltCache() {}

  @CacheEvict("orphan")
  public void unfilled(long id) {}

  @CacheEvictEach("prices")
  public void wrongElements(List<String> skus) {}

  @CachePut(cacheNames = "prices", key = "#id")
  public void nothingToPut(long id, int price) {}

  @Cacheable("hidden")
  private String isPrivate(long id) {
    return "";
  }

  @Cacheable("hidden")
  public static String isStatic(long id) {
    return "";
  }

  @Cacheable("hidden")
  public final String isFinal(long id) {
    return "";
  }

  @Cacheable("inner")
  public String direct(long id, double weight, String name) {
    return "";
  }

  @Cacheable("inner")
  public String byReference(String name) {
    return "";
  }

  @Cacheable("inner")
  public String inLambda(UUID id) {
    return "";
  }

  @CacheEvict(cacheNames = "inner", allEntries = true)
  public void viaHelper() {}

  public String caller(long[] ids, List<String> names) {
    try {
      helper();
    } catch (IllegalStateException e) {
      return names.stream()
          .map(this::byReference)
          .map(name -> inLambda(UUID.fromString(name)))
          .findAny()
          .orElse("");
    }
    return "a"
        + direct(
            ids[0] << 2,
            ids.length > 1 ? 1.5 * ids[1] : -1,
            switch (names.size()) {
              case 0 -> "none";
              default -> names.get(0);
            });
  }

  private void helper() {
    viaHelper();
  }
}
