package dev.twoq.sample;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.cache.CacheManager;
import org.springframework.stereotype.Component;

/** Sends each read through all three caches. */
@Component
class Catalogue {
  private final ProductService products;
  private final CacheManager caches;

  Catalogue(ProductService products, CacheManager caches) {
    this.products = products;
    this.caches = caches;
  }

  Optional<Product> view(String id) {
    products.findLru(id);
    products.findAdaptive(id);
    return products.find(id);
  }

  /** Returns the core caches behind Spring's, by name, leaving out any that is switched off. */
  @SuppressWarnings("unchecked")
  Map<String, TwoQCache<Object, Object>> nativeCaches() {
    Map<String, TwoQCache<Object, Object>> found = new LinkedHashMap<>();
    for (String name : ProductService.CACHES) {
      if (requireNonNull(caches.getCache(name)).getNativeCache() instanceof TwoQCache<?, ?> cache) {
        found.put(name, (TwoQCache<Object, Object>) cache);
      }
    }
    return found;
  }
}
