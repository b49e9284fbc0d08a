package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.ClusterTest.InBothModes;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.cache.CacheManager;

/** Writes while an instance starts and stops. */
class LifeCycleTest {
  private final Cluster cluster = new Cluster();

  LifeCycleTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  static class Warmer implements InitializingBean {
    private final CacheManager caches;

    Warmer(CacheManager caches) {
      this.caches = caches;
    }

    @Override
    public void afterPropertiesSet() {
      caches.getCache("c").put(1, "warm");
    }
  }

  /** It knows the cache only through an annotation, and is made before the manager. */
  static class Leaver implements DisposableBean {
    private final Cluster.Service service;

    Leaver(Cluster.Service service) {
      this.service = service;
    }

    @Override
    public void destroy() {
      service.update(1, "new");
    }
  }

  @InBothModes
  void aPutAtStartUpIsKept(String mode) throws IOException {
    Instance a = cluster.instance(mode, context -> context.register(Warmer.class));
    cluster.settle();
    assertThat(a.local().peek(1)).isEqualTo("warm");
    assertThat(cluster.keys("c::*")).hasSize(mode.equals("two-level") ? 1 : 0);
  }

  @InBothModes
  void anEvictionAtShutdownIsSent(String mode) throws IOException {
    Instance a = cluster.instance(mode, context -> context.register(Leaver.class));
    Instance b = cluster.instance(mode);
    b.cache().get(1, () -> "old");
    a.context().close();
    until(() -> b.local().size() == 0);
    assertThat(b.service().plain(1)).isEqualTo("new");
  }

  @InBothModes
  void aContextThatIsStoppedAndStartedLinksAgain(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    b.cache().get(1, () -> "old");
    a.context().stop();
    a.cache().evict(1);
    a.context().start();
    cluster.settle();
    assertThat(b.cache().get(1)).isNull();
  }
}
