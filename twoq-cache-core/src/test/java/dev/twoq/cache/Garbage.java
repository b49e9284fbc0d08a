package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.BooleanSupplier;

final class Garbage {
  private Garbage() {}

  /** References are queued by another thread, some time after a collection. */
  static void collectUntil(BooleanSupplier gone) {
    for (int collections = 0; !gone.getAsBoolean(); collections++) {
      assertThat(collections).as("collections that left it in place").isLessThan(100);
      System.gc();
    }
  }
}
