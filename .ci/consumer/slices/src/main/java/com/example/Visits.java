package com.example;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Answers with the number of times that it has run. */
@RestController
public class Visits {
  private int runs;

  @GetMapping("/visits")
  @Cacheable("visits")
  public String count() {
    return String.valueOf(++runs);
  }
}
