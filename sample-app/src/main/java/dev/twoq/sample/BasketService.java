package dev.twoq.sample;

import dev.twoq.spring.annotation.CacheTag;
import java.io.Serializable;
import java.util.List;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** Prices baskets. A change to one product evicts the baskets that have it, and no others. */
@Service
public class BasketService {
  /** It is serializable only for the cluster profile. */
  public record Basket(List<Product> products, long totalCents) implements Serializable {}

  private final ProductService products;

  BasketService(ProductService products) {
    this.products = products;
  }

  @Cacheable("baskets")
  @CacheTag("#ids.!['product:' + #this]")
  public Basket price(List<String> ids) {
    List<Product> found = List.copyOf(products.findAll(ids));
    return new Basket(found, found.stream().mapToLong(Product::priceCents).sum());
  }
}
