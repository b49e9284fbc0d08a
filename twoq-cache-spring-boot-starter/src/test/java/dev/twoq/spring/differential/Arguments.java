package dev.twoq.spring.differential;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.nio.CharBuffer;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * The values that a parameter can have. They last as long as a context, so identity keys can hit.
 */
final class Arguments {
  private record Row(long id) {}

  private static final class Field {
    @SuppressWarnings({"unused", "EffectivelyPrivate"}) // Read by expressions.
    public final String id = "field";

    @Override
    public String toString() {
      return "field";
    }
  }

  private static final class Unhashable {
    @Override
    public int hashCode() {
      throw new UnsupportedOperationException("no hash");
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Unhashable;
    }

    @Override
    public String toString() {
      return "unhashable";
    }
  }

  private final Map<Class<?>, List<?>> usual = new HashMap<>();
  private final Map<Class<?>, List<?>> awkward = new HashMap<>();

  Arguments(Journal journal) {
    Query root = new Query(journal, "a", 1, null);
    Query special = new Query.Special(journal);
    add(int.class, List.of(0, 1, 2), -1, 1, 1000);
    add(long.class, List.of(0L, 1L), -1L, 1L, Long.MAX_VALUE);
    add(boolean.class, List.of(true, false), true, false);
    add(String.class, List.of("a", "1"), null, "", "true", "null", "x".repeat(50_001));
    add(Long.class, List.of(0L, 1L), null, -1L, 1000L, 1L << 32);
    add(
        Class.class,
        List.of(Integer.class, Long.class),
        null,
        String.class,
        Class.class,
        int[].class);
    add(int[].class, List.of(new int[] {1}, new int[] {1}), null, new int[0], new int[] {1, 2});
    add(
        Object[].class,
        List.of(new Object[] {1}, new Object[] {1, "a"}),
        null,
        new Object[0],
        new Object[] {null},
        new String[] {"a"},
        new Object[] {new int[] {1}});
    add(
        Query.class,
        List.of(root, new Query(journal, "b", 2, root), new Query(journal, "a", 0, root)),
        null,
        special,
        new Query.Failing(journal),
        new Query(journal, null, -1, special));
    add(
        Object.class,
        List.of(0, 1, "a", root),
        null,
        1L,
        "1",
        "",
        "true",
        true,
        'a',
        (short) 1,
        (byte) 1,
        1.0,
        1e10f,
        Double.NaN,
        new BigDecimal("1.10"),
        TimeUnit.DAYS,
        LocalDate.of(2020, 1, 2),
        Duration.ofSeconds(1),
        new UUID(1, 2),
        Locale.UK,
        String.class,
        CharBuffer.wrap("a"),
        Optional.empty(),
        Optional.of(new Row(1)),
        List.of(),
        List.of(1, "a"),
        Map.of("id", 1),
        new int[] {1, 2},
        new char[] {'a'},
        new String[] {"a", null},
        new Object[][] {{1}},
        SimpleKey.EMPTY,
        new SimpleKey(1, 1),
        new Row(1),
        new Field(),
        new Unhashable(),
        special);
  }

  private void add(Class<?> type, List<?> usualValues, Object... awkwardValues) {
    usual.put(type, usualValues);
    awkward.put(type, Arrays.asList(awkwardValues));
  }

  Object[] draw(Method method, Random random, boolean awkwardToo) {
    return Stream.of(method.getParameterTypes())
        .map(type -> (awkwardToo && random.nextInt(3) > 0 ? awkward : usual).get(type))
        .map(values -> values.get(random.nextInt(values.size())))
        .toArray();
  }
}
