package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

/** The service, AOT-processed without a cluster mode. */
class FixedAtBuildTimeTest {
  @Test
  void cachesAloneAndRefusesAMode() {
    try (var service = Service.start()) {
      Products products = service.getBean(Products.class);
      assertThat(products.find(1)).isEqualTo(products.find(1));
    }
    assertThatThrownBy(() -> Service.start("--twoq.cluster.mode=invalidate"))
        .rootCause()
        .hasMessageContaining("fixed at build time");
  }
}
