package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.ClusterTest.InBothModes;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.safety.Caller;
import dev.twoq.spring.safety.Methods;
import dev.twoq.spring.safety.Style;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** Transactions and inherited tags across two instances. */
@Tag("slow")
class TransactionsClusterTest {
  private final Cluster cluster = new Cluster();
  private final TransactionTemplate transaction =
      new TransactionTemplate(
          new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));

  TransactionsClusterTest() throws IOException {}

  static class Pages {
    @Cacheable(cacheNames = "parts", key = "#p0")
    @CacheTag("'part:' + #p0")
    public int part(int id) {
      return id;
    }

    @Cacheable(cacheNames = "c", key = "#p0")
    public int page(int parts, Pages self) {
      return IntStream.range(0, parts).map(self::part).sum();
    }
  }

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private static void elsewhere(Runnable work) {
    CompletableFuture.runAsync(work, task -> new Thread(task).start()).join();
  }

  @InBothModes
  void whatAnotherInstanceLoadsBeforeTheCommitIsEvicted(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    transaction.executeWithoutResult(
        status -> {
          a.cache().evict(1);
          cluster.settle();
          elsewhere(() -> b.cache().get(1, () -> "old"));
        });
    cluster.settle();
    assertThat(b.cache().get(1)).isNull();
  }

  @InBothModes
  void aPutStaysIfItCommitsAndIsGoneEverywhereIfNot(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    cluster.settle();
    for (boolean commits : List.of(false, true)) {
      transaction.executeWithoutResult(
          status -> {
            a.cache().put(1, "new");
            cluster.settle();
            elsewhere(() -> b.cache().get(1, () -> "old"));
            if (!commits) {
              status.setRollbackOnly();
            }
          });
      cluster.settle();
      assertThat(a.local().peek(1)).isEqualTo(commits ? "new" : null);
      assertThat(b.cache().get(1, String.class))
          .isEqualTo(commits && mode.equals("two-level") ? "new" : null);
    }
  }

  @InBothModes
  void aSnapshotFromBeforeAnotherInstancesEvictionIsNotStored(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    cluster.settle();
    transaction.executeWithoutResult(
        status -> {
          a.cache().get("first use", () -> "v");
          elsewhere(() -> b.cache().evict(1));
          cluster.settle();
          a.cache().get(1, () -> "old");
        });
    assertThat(a.cache().get(1)).isNull();
  }

  @InBothModes
  void inheritedTagsReachTheOtherInstanceEvenPastTheLimit(String mode) throws IOException {
    List<Instance> both = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      both.add(cluster.instance(mode, context -> context.registerBean(Pages.class)));
    }
    cluster.settle();
    for (Instance instance : both) {
      Pages pages = instance.context().getBean(Pages.class);
      Stream.of(1, 1, 2, 300).forEach(parts -> pages.page(parts, pages));
      assertThat(instance.local().keys()).containsExactlyInAnyOrder(1, 2, 300);
    }
    both.get(0).context().getBean(TwoQCacheManager.class).evictTag("part:1");
    cluster.settle();
    for (Instance instance : both) {
      assertThat(Stream.of(1, 2, 300).filter(key -> instance.cache().get(key) != null))
          .containsExactly(1);
    }
  }

  @Test
  void oneOfTheCallersThatShareALoadReadsRedis() throws Exception {
    Instance a = cluster.instance("two-level", Methods::registerIn, "twoq.defaults.sync=true");
    Methods plain = Methods.of(a.context(), Methods.Plain.class);
    for (Style style : Style.values()) {
      long before = a.count(ClusterSupport.Event.SHARED_MISS);
      Caller leader = Caller.running(style, plain, style.name());
      Caller waiter = Caller.waiting(style, plain, style.name());
      assertThat(List.of(leader.finish("v"), waiter.result())).containsOnly("v");
      assertThat(a.count(ClusterSupport.Event.SHARED_MISS) - before).isOne();
    }
  }
}
