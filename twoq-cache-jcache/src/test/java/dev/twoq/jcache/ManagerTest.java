package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.EvictionPolicy;
import java.io.Closeable;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListener;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManagerTest extends ProviderFixture {
  @Test
  void aUriThatNamesAFileIsReported(@TempDir Path folder) throws Exception {
    URI file = Files.writeString(folder.resolve("ehcache.xml"), "<config/>").toUri();
    String resource = "META-INF/services/javax.cache.spi.CachingProvider";
    URI inJar = Cache.class.getResource("Cache.class").toURI();
    for (URI uri :
        List.of(file, URI.create("classpath:" + resource), URI.create(resource), inJar)) {
      log.clear();
      assertThat(provider.getCacheManager(uri, null).getURI()).isEqualTo(uri);
      assertThat(log).singleElement().asString().contains("no configuration file", uri.toString());
    }
  }

  @Test
  void anyOtherUriJustNamesAManager(@TempDir Path folder) {
    for (URI uri :
        List.of(URI.create("orders"), URI.create("urn:a"), folder.resolve("x").toUri())) {
      assertThat(provider.getCacheManager(uri, null)).isNotSameAs(manager);
    }
    assertThat(log).isEmpty();
  }

  @Test
  @SuppressWarnings({"unchecked", "rawtypes"})
  void aForeignConfigurationIsReadByItsInterface() {
    Cache<Long, StringBuilder> cache =
        manager.createCache("c", new Foreign<>(Long.class, StringBuilder.class, false));
    StringBuilder value = new StringBuilder();
    cache.put(1L, value);
    assertThat(cache.get(1L)).isSameAs(value);
    assertThatThrownBy(() -> ((Cache) cache).put(1L, "text"))
        .isInstanceOf(ClassCastException.class)
        .hasMessage("The value type of cache 'c' is java.lang.StringBuilder, not java.lang.String");
  }

  @Test
  void aFailedCreationClosesWhatItHadMade() {
    AtomicBoolean closed = new AtomicBoolean();
    class Listener implements CacheEntryListener<Integer, String>, Closeable {
      @Override
      public void close() {
        closed.set(true);
      }
    }
    config.addCacheEntryListenerConfiguration(
        new MutableCacheEntryListenerConfiguration<>(Listener::new, null, false, true));
    config.setPolicy(EvictionPolicy.LRU).setRecentRatio(0.5);
    assertThatIllegalArgumentException().isThrownBy(this::create);
    assertThat(closed).isTrue();
    assertThat(released).isEmpty();
  }

  @Test
  void aCacheLeavesTheMBeanOfItsNamesakeAlone() throws Exception {
    config.setManagementEnabled(true);
    manager.createCache("a:b", config);
    manager.createCache("a*b", config).close();
    ObjectName bean =
        new ObjectName("javax.cache:type=CacheConfiguration,CacheManager=twoq.default,Cache=a.b");
    assertThat(ManagementFactory.getPlatformMBeanServer().isRegistered(bean)).isTrue();
    assertThat(log).singleElement().asString().contains("could not be registered");
  }

  private record Foreign<K, V>(Class<K> getKeyType, Class<V> getValueType, boolean isStoreByValue)
      implements Configuration<K, V> {}
}
