package com.example;

import java.util.Optional;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.jpa.repository.JpaRepository;

public interface Customers extends JpaRepository<Customer, Long> {
  String BY_LOGIN = "customersByLogin";

  @EntityGraph(attributePaths = "authorities")
  @Cacheable(cacheNames = BY_LOGIN, keyGenerator = "versionedKeys", unless = "#result == null")
  Optional<Customer> findByLogin(String login);
}
