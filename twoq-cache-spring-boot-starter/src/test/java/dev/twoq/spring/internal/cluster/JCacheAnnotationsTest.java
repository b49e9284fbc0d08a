package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.Test;

class JCacheAnnotationsTest {
  static class Products {
    @CacheResult(cacheName = "c")
    public String find(@CacheKey int id, Supplier<String> source) {
      return source.get();
    }

    @CacheRemove(cacheName = "c")
    public void remove(int id) {}
  }

  @Test
  void aResultIsAFillAndEvictsNoOtherInstancesCopy() throws IOException {
    try (Cluster cluster = new Cluster()) {
      Cluster.Instance a =
          cluster.instance("invalidate", context -> context.registerBean(Products.class));
      Cluster.Instance b =
          cluster.instance("invalidate", context -> context.registerBean(Products.class));
      Products onA = a.context().getBean(Products.class);
      Products onB = b.context().getBean(Products.class);

      onB.find(1, () -> "first");
      onA.find(1, () -> "first");
      cluster.settle();
      assertThat(List.of(onA.find(1, () -> "again"), onB.find(1, () -> "again")))
          .containsOnly("first");

      onA.remove(1);
      cluster.settle();
      assertThat(onB.find(1, () -> "new")).isEqualTo("new");
    }
  }
}
