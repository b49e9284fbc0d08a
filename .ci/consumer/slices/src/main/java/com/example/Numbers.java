package com.example;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;

@Service
public class Numbers {
  private final JdbcClient jdbc;

  Numbers(JdbcClient jdbc) {
    this.jdbc = jdbc;
  }

  @Cacheable("numbers")
  public String next() {
    return jdbc.sql("select random_uuid()").query(String.class).single();
  }
}
