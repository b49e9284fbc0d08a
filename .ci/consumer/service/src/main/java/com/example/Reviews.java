package com.example;

import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;

/**
 * A bean with none of Spring's own cache annotations. Each value is the number of calls that have
 * run so far.
 */
@Component
public class Reviews {
  private int runs;

  @CacheableEach("reviews")
  @CacheTag("#root.methodName + #each")
  public Map<Long, Integer> of(List<Long> ids) {
    runs++;
    return ids.stream().collect(Collectors.toMap(id -> id, id -> runs));
  }
}
