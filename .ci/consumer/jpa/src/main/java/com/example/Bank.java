package com.example;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.annotation.Bean;

/** An application with cached entities, cached repositories and a JCache cache of its own. */
@SpringBootApplication
@EnableCaching
public class Bank {
  /** Puts the version of the build in front of each key. */
  @Bean
  KeyGenerator versionedKeys() {
    return (target, method, arguments) -> new SimpleKey("1.0", new SimpleKey(arguments));
  }
}
