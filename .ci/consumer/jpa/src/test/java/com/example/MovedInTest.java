package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.annotation.DirtiesContext;

/** Hibernate's regions, Spring's caches and JCache's are all ours, under one budget. */
@SpringBootTest(
    webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
    properties = {
      "twoq.hibernate.enabled=true",
      "twoq.max-memory=16MB",
      "twoq.caches.com.example.Customer.ttl=1h",
      "twoq.caches.rates.policy=lru"
    })
@DirtiesContext
class MovedInTest extends BankTests {
  @Test
  void theEndpointShowsEveryCacheInTheBudget(@Value("${local.server.port}") int port)
      throws IOException {
    useEveryCache("grace");
    DocumentContext view =
        JsonPath.parse(
            URI.create("http://127.0.0.1:" + port + "/actuator/twoq").toURL().openStream());

    for (String name :
        List.of(
            "com.example.Customer",
            "com.example.Customer.authorities",
            "com.example.Authority",
            Customers.BY_LOGIN,
            JCaches.RATES)) {
      assertThat(view.<Integer>read("$.caches['" + name + "'].stats.hits")).as(name).isPositive();
    }
    assertThat(view.<Map<String, Map<String, Object>>>read("$.caches").values())
        .allSatisfy(cache -> assertThat(cache).containsKey("share"));
    assertThat(
            view.<List<Integer>>read("$.caches.*.capacity").stream().mapToLong(each -> each).sum())
        .isLessThanOrEqualTo(16 << 20);
    assertThat(view.<String>read("$.caches['com.example.Customer'].settings.ttl")).isEqualTo("1h");
    assertThat(view.<String>read("$.caches.rates.policy")).isEqualTo("lru");
    assertThat(view.<List<?>>read("$.findings")).isEmpty();
  }
}
