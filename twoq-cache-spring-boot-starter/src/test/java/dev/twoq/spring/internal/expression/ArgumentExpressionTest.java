package dev.twoq.spring.internal.expression;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.expression.MethodBasedEvaluationContext;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.Expression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.util.ReflectionUtils;

/** Holds seeded random expressions, on awkward arguments, to what Spring makes of them. */
class ArgumentExpressionTest {
  private static final Method METHOD =
      ReflectionUtils.findMethod(
          Subject.class, "find", Query.class, String.class, Long.class, int.class, Object.class);

  private static final List<String> OPERANDS =
      List.of(
          "#q.tenant",
          "#q.id",
          "#q.page",
          "#q.parent.tenant",
          "#q.parent",
          "#q?.tenant",
          "#q.open",
          "#q.missing",
          "#q.field",
          "#text",
          "#text.empty",
          "#text.length()",
          "#text.concat('p' + #id)",
          "#text.concat(#any)",
          "#text.indexOf(#any)",
          "#text.substring(#p3)",
          "#text.repeat(#id % 3)",
          "#q.getTenant().trim()",
          "#any.toString()",
          "#any?.equals(#text)",
          "#id",
          "#p3",
          "#a4",
          "#any.class",
          "#root.methodName",
          "':'",
          "''",
          "0",
          "7L",
          "1.5",
          "null",
          "true");
  private static final List<String> OPERATORS =
      List.of("+", "+", "+", "+", "==", "!=", "<", ">=", "gt", "le", "-", "and", "?:");

  interface Subject {
    void find(Query q, String text, Long id, int count, Object any);
  }

  static class Query {
    public final String field = "f";
    private final String tenant;
    private final Long id;

    Query(String tenant, Long id) {
      this.tenant = tenant;
      this.id = id;
    }

    public String getTenant() {
      return tenant;
    }

    public Long getId() {
      return id;
    }

    public int page() {
      return 3;
    }

    public boolean isOpen() {
      return true;
    }

    @Override
    public String toString() {
      return "query of " + tenant;
    }

    public Query getParent() {
      return id == null ? null : new Query("parent", null);
    }
  }

  /** Spring prefers its getter, of another type, to the accessor that it inherits. */
  static final class Special extends Query {
    Special() {
      super("special", -1L);
    }

    public List<Integer> getPage() {
      return List.of(1, 2);
    }

    @Override
    public String getTenant() {
      throw new IllegalStateException("no tenant");
    }
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Object[] arguments(Random random) {
    return new Object[] {
      pick(random, Arrays.asList(new Query("t", 7L), new Query(null, null), new Special(), null)),
      pick(random, Arrays.asList("a", "", "7", null, "x".repeat(60_000))),
      pick(random, Arrays.asList(7L, Long.MIN_VALUE, 0L, null)),
      random.nextInt(9) - 1,
      pick(
          random,
          Arrays.asList(
              7, "s", null, BigDecimal.ONE, LocalDate.EPOCH, String.class, Optional.empty()))
    };
  }

  private static String outcome(Supplier<Object> evaluation) {
    try {
      Object value = evaluation.get();
      return value == null ? "null" : value.getClass() + " " + value;
    } catch (RuntimeException failure) {
      return failure.toString();
    }
  }

  @Test
  void givesWhatSpringGives() {
    Random random = new Random(11);
    for (int round = 0; round < 1500; round++) {
      StringBuilder text = new StringBuilder(pick(random, OPERANDS));
      for (int more = random.nextInt(3); more > 0; more--) {
        text.insert(0, '(').append(") ").append(pick(random, OPERATORS));
        text.append(' ').append(pick(random, OPERANDS));
      }
      ArgumentExpression ours = ArgumentExpression.parse(text.toString(), METHOD);
      Expression springs = new SpelExpressionParser().parseExpression(text.toString());
      for (int call = 0; call < 6; call++) {
        Object[] arguments = arguments(random);
        EvaluationContext context =
            new MethodBasedEvaluationContext(
                new ArgumentExpression.Root("find"),
                METHOD,
                arguments,
                new DefaultParameterNameDiscoverer());
        assertThat(outcome(() -> ours.value(arguments)))
            .as("%s", text)
            .isEqualTo(outcome(() -> springs.getValue(context)));
        assertThat(outcome(() -> ours.holds(arguments)))
            .as("%s", text)
            .isEqualTo(
                outcome(() -> Boolean.TRUE.equals(springs.getValue(context, Boolean.class))));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "methodName",
        "#root.args",
        "#this",
        "#result",
        "#unknown",
        "@bean.key(#id)",
        "#id++",
        "#id = 1",
        "T(Math).abs(#id)",
        "#text.concat(methodName)",
        "new String(#text)",
        "#id +"
      })
  void leavesToSpringWhatNeedsMoreThanTheArguments(String text) {
    assertThat(ArgumentExpression.parse(text, METHOD)).isNull();
  }
}
