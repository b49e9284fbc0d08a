package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.Contexts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

@Timeout(30)
@SuppressWarnings("UnnecessaryStringBuilder") // It is the mutable value.
class CopyTest {
  private final Application app = new Application();

  private record Fixed(String name, List<Long> ids, Optional<Instant> at) {}

  private static final class Unserializable {
    String text = "secret";
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private static void erase(Object value) {
    assertThat(value).hasToString("password");
    ((StringBuilder) value).setLength(0);
  }

  @ParameterizedTest
  @EnumSource
  void noCallerCanChangeWhatAnotherGets(Lookups.Style style) {
    Lookups methods =
        app.start(
            "twoq.defaults.copy=true twoq.defaults.ttl=1s twoq.defaults.stale-if-error=1h",
            Lookups.class);

    erase(style.call(methods, 1, () -> new StringBuilder("password")));
    erase(style.call(methods, 1, () -> "not asked"));
    erase(style.call(methods, 1, () -> "not asked"));
    app.nanos.addAndGet(TimeUnit.SECONDS.toNanos(2));
    for (int i = 0; i < 2 && style != Lookups.Style.FLUX; i++) {
      erase(
          style.call(
              methods,
              1,
              () -> {
                throw new IllegalStateException();
              }));
    }
  }

  @Test
  void norThroughPutsWaitersOrTheCacheItself() {
    Lookups methods = app.start("twoq.defaults.copy=true", Lookups.class);
    Cache cache = Contexts.cache(app.context, "c");
    CompletableFuture<Object> source = new CompletableFuture<>();
    List<CompletableFuture<Object>> callers =
        Stream.generate(() -> cache.retrieve(1, () -> source)).limit(3).toList();
    source.complete(new StringBuilder("password"));
    StringBuilder given = new StringBuilder("password");
    cache.putIfAbsent(3, given);

    callers.forEach(caller -> erase(caller.join()));
    erase(methods.put(2, new StringBuilder("password")));
    erase(given);
    for (int key = 1; key <= 3; key++) {
      erase(cache.get(key).get());
      erase(cache.putIfAbsent(key, "other").get());
      erase(cache.get(key, () -> "other"));
      erase(((Cache.ValueWrapper) cache.retrieve(key).join()).get());
    }
  }

  @Test
  void anImmutableValueIsNotCopied() {
    Lookups methods = app.start("twoq.defaults.copy=true", Lookups.class);
    Fixed fixed = new Fixed("name", List.of(1L), Optional.of(Instant.EPOCH));
    List<Object> holdsMutable = List.of(new StringBuilder());
    methods.plain(1, () -> fixed);
    methods.plain(2, () -> holdsMutable);

    assertThat(methods.plain(1, () -> "other")).isSameAs(fixed);
    assertThat(methods.plain(2, () -> "other")).isNotSameAs(holdsMutable);
  }

  @Test
  void aValueThatCannotBeCopiedIsNamedWithTheCureAndLeavesNoOldOne() {
    Lookups methods = app.start("twoq.defaults.copy=true", Lookups.class);
    methods.put(1, "old");

    assertThatThrownBy(() -> methods.put(1, new ArrayList<>(List.of(new Unserializable()))))
        .hasMessageContainingAll("'c'", "ArrayList", "Unserializable", "copier")
        .hasMessageNotContaining("secret");
    for (Lookups.Style style : Lookups.Style.values()) {
      assertThatThrownBy(() -> style.call(methods, 1, Unserializable::new))
          .as(style.name())
          .hasStackTraceContaining("cannot copy");
    }
    assertThat(methods.sync(1, () -> "new")).isEqualTo("new");
  }

  static class Copiers {
    @Bean
    UnaryOperator<Unserializable> byField() {
      return value -> {
        Unserializable copy = new Unserializable();
        copy.text = value.text;
        return copy;
      };
    }
  }

  @Test
  void aCopierBeanTakesThePlaceOfSerializationAndVerifyThenFindsNothing() {
    Lookups methods =
        app.start(
            "twoq.caches.c.copier=byField twoq.defaults.verify=100%", Lookups.class, Copiers.class);
    for (int i = 0; i < 3; i++) {
      Unserializable own = (Unserializable) methods.plain(1, Unserializable::new);
      assertThat(own.text).isEqualTo("secret");
      own.text = "";
    }

    assertThat(app.findings()).isEmpty();
    assertThat(app.endpoint().at("/caches/c/verify/results/fresh").asInt()).isEqualTo(2);
    assertThat(app.endpoint().at("/caches/c/settings/copier").asText()).isEqualTo("byField");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyThatWasPutBeforeTheFlushDoesNotOutliveTheCommit(boolean aware) {
    Lookups methods =
        app.start("twoq.defaults.copy=true twoq.transaction-aware=" + aware, Lookups.class);
    StringBuilder entity = new StringBuilder("version ");
    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            status -> {
              methods.put(1, entity);
              methods.put(2, "immutable");
              entity.append(2);
            });
    assertThat(methods.plain(1, () -> entity)).hasToString("version 2");
    assertThat(methods.plain(2, () -> "loaded")).isEqualTo("immutable");
  }
}
