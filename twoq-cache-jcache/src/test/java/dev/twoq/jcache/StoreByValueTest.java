package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Optional;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class StoreByValueTest extends ProviderFixture {
  public record Note(String text) implements Serializable {}

  @Test
  void copiesAreMadeWithTheManagersClassLoader() throws Exception {
    URL classes = Note.class.getProtectionDomain().getCodeSource().getLocation();
    try (URLClassLoader isolated = new URLClassLoader(new URL[] {classes}, null)) {
      Class<?> type = isolated.loadClass(Note.class.getName());
      Object note = type.getConstructor(String.class).newInstance("a");
      Cache<Object, Object> cache =
          provider.getCacheManager(null, isolated).createCache("c", new MutableConfiguration<>());
      cache.put(note, note);
      assertThat(cache.get(note)).isExactlyInstanceOf(type).isEqualTo(note).isNotSameAs(note);
      assertThat(cache.iterator().next().getKey()).isEqualTo(note).isNotSameAs(note);
    }
  }

  @Test
  void aByteArrayIsAValueLikeAnyOther() {
    Cache<Integer, byte[]> cache = manager.createCache("c", new MutableConfiguration<>());
    cache.put(1, new byte[] {7});
    cache.get(1)[0] = 8;
    assertThat(cache.get(1)).containsExactly(7);
  }

  @Test
  void aProcessorsChangeCountsOnlyIfItSetsTheValue() {
    Cache<Integer, int[]> cache = manager.createCache("c", new MutableConfiguration<>());
    cache.put(1, new int[] {7});
    cache.invoke(1, (entry, arguments) -> entry.getValue()[0]++);
    assertThat(cache.get(1)).containsExactly(7);
  }

  @Test
  void aValueThatCannotBeCopiedSaysWhatToDo() {
    Cache<Integer, Object> cache = manager.createCache("c", new MutableConfiguration<>());
    assertThatThrownBy(() -> cache.put(1, Optional.of("secret")))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("'c'", "java.util.Optional", "setStoreByValue(false)")
        .hasMessageNotContaining("secret");
  }
}
