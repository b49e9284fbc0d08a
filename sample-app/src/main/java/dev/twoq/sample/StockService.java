package dev.twoq.sample;

import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;

/** Ordinary annotations on a table, with no setting at all. */
@Service
public class StockService {
  private final JdbcClient jdbc;

  StockService(JdbcClient jdbc) {
    this.jdbc = jdbc;
  }

  @Cacheable("stock")
  public int count(String item) {
    return select(item);
  }

  private int select(String item) {
    return jdbc.sql("select amount from stock where item = ?")
        .param(item)
        .query(Integer.class)
        .single();
  }

  @CacheEvict(cacheNames = "stock", key = "#item")
  @CacheEvictTag("'stock:' + #item")
  public void set(String item, int amount) {
    jdbc.sql("update stock set amount = ? where item = ?").params(amount, item).update();
  }

  @Cacheable(cacheNames = "stock", key = "'label of ' + #item")
  @CacheTag("'stock:' + #item")
  public String label(String item) {
    return select(item) + " in stock";
  }
}
