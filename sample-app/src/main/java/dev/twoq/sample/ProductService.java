package dev.twoq.sample;

import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/**
 * The cached operations. A real service would have one cache; this has three, to compare policies.
 */
@Service
public class ProductService {
  static final String TWO_Q = "products";
  static final String ADAPTIVE = "products-adaptive";
  static final String LRU = "products-lru";
  static final List<String> CACHES = List.of(TWO_Q, ADAPTIVE, LRU);

  private final ProductRepository repository;
  private final Map<String, LongAdder> loads = new ConcurrentHashMap<>();

  ProductService(ProductRepository repository) {
    this.repository = repository;
  }

  @Cacheable(TWO_Q)
  public Optional<Product> find(String id) {
    return load(TWO_Q, id);
  }

  @Cacheable(ADAPTIVE)
  public Optional<Product> findAdaptive(String id) {
    return load(ADAPTIVE, id);
  }

  @Cacheable(LRU)
  public Optional<Product> findLru(String id) {
    return load(LRU, id);
  }

  /** Shares its entries with {@link #find}, so the database is asked only for the others. */
  @CacheableEach(cacheNames = TWO_Q, resultKey = "#result.id")
  public List<Product> findAll(Collection<String> ids) {
    counter(TWO_Q).add(ids.size());
    return repository.findAll(ids);
  }

  @CacheEvictTag("'product:' + #product.id")
  @CachePut(
      cacheNames = {TWO_Q, ADAPTIVE, LRU},
      key = "#product.id")
  public Product save(Product product) {
    repository.save(product);
    return product;
  }

  @CacheEvictTag("'product:' + #id")
  @CacheEvict({TWO_Q, ADAPTIVE, LRU})
  public boolean delete(String id) {
    return repository.delete(id);
  }

  /** Returns how often a cache's misses have reached the database. */
  public long databaseLoads(String cache) {
    return counter(cache).sum();
  }

  private Optional<Product> load(String cache, String id) {
    counter(cache).increment();
    return repository.find(id);
  }

  private LongAdder counter(String cache) {
    return loads.computeIfAbsent(cache, name -> new LongAdder());
  }
}
