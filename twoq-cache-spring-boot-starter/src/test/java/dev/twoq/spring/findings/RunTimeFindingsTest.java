package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.interceptor.SimpleKey;

class RunTimeFindingsTest {
  private final Application app = new Application();
  private final Lookups methods = app.start("", Lookups.class);

  private static final class Query {
    final int id;

    Query(int id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return "secret " + id;
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void aKeyWithoutEqualsIsFoundOnlyIfItIsMadeAnew() {
    for (int id = 0; id < 20; id++) {
      methods.sync(new Query(id), () -> "v");
      methods.plain(new SimpleKey("tenant", new Query(1)), () -> "v");
      methods.optional(new SimpleKey(new int[] {id}, String.class, TimeUnit.DAYS), () -> "v");
    }

    assertThat(app.findings()).containsExactly("identity-key plain");
    assertThat(app.messages()).contains("Query").doesNotContain("secret", "tenant");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "FLUX")
  void aValueThatCanBeReadOnceIsFound(Lookups.Style style) {
    style.call(methods, 1, () -> Stream.of(1));
    style.call(methods, 2, () -> List.of(1).iterator());

    assertThat(app.findings()).singleElement().asString().startsWith("one-shot-value");
  }

  @Test
  void aLazyCollectionIsFoundAndNotLoaded() {
    try (SessionFactory database = Owner.database()) {
      database.inSession(
          session -> {
            Owner owner = session.find(Owner.class, 1L);
            methods.put(1, List.of(owner));
            assertThat(database.getStatistics().getCollectionLoadCount()).isZero();
            assertThat(owner.pets).hasSize(1);
            methods.plain(2, () -> owner);
          });
    }

    assertThat(app.findings()).containsExactly("lazy-value put");
    assertThat(app.messages()).contains("Owner.pets");
  }

  @Test
  void constantLambdasAreSoundKeys() {
    List.<Supplier<Integer>>of(() -> 1, () -> 2, () -> 3)
        .forEach(key -> methods.plain(key, () -> "v"));
    assertThat(app.findings()).isEmpty();
  }
}
