package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.Literal;
import org.springframework.expression.spel.ast.NullLiteral;
import org.springframework.expression.spel.ast.OpPlus;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.util.ClassUtils;

/**
 * The few parts of a parsed expression that can mean only one thing: an argument, a getter, text
 * joined to text or a whole number, and a comparison of whole numbers or with null. Most keys are
 * no more than that, and Spring's interpreter would be nine tenths of their hits.
 *
 * <p>It has no rule for a failure or a conversion. Whatever it does not expect gives {@link
 * #UNSURE}, and Spring evaluates the expression.
 *
 * @param type what the declarations say that it gives
 */
record FastExpression(Class<?> type, Function<@Nullable Object[], @Nullable Object> value) {
  static final Object UNSURE = new Object();

  /** Far below the length at which Spring refuses to join. */
  private static final int MAX_TEXT = 10_000;

  private static final Set<Class<?>> WHOLE = Set.of(Long.class, Integer.class);
  private static final Map<String, IntPredicate> COMPARISONS =
      Map.of(
          "<", order -> order < 0,
          "<=", order -> order <= 0,
          ">", order -> order > 0,
          ">=", order -> order >= 0,
          "==", order -> order == 0,
          "!=", order -> order != 0);

  /**
   * Returns null unless the whole expression is of such parts.
   *
   * @param arguments gives the part for a node that the caller knows, such as a variable
   */
  static @Nullable FastExpression of(
      SpelNode node, Function<SpelNode, @Nullable FastExpression> arguments) {
    FastExpression known = arguments.apply(node);
    if (known != null) {
      return known;
    }
    if (node instanceof Literal literal) {
      return constant(literal.getLiteralValue().getValue());
    }
    if (node instanceof CompoundExpression) {
      FastExpression path = of(node.getChild(0), arguments);
      for (int i = 1; path != null && i < node.getChildCount(); i++) {
        path = path.member(node.getChild(i));
      }
      return path;
    }
    if (!(node instanceof Operator operator) || node.getChildCount() != 2) {
      return null;
    }
    FastExpression left = of(node.getChild(0), arguments);
    FastExpression right = of(node.getChild(1), arguments);
    if (left == null || right == null) {
      return null;
    }
    return operator instanceof OpPlus
        ? left.joinedTo(right)
        : left.comparedTo(
            right, operator.getOperatorName(), node.getChild(1) instanceof NullLiteral);
  }

  static FastExpression constant(@Nullable Object value) {
    return new FastExpression(value == null ? Object.class : value.getClass(), unused -> value);
  }

  static FastExpression argument(int position, Class<?> type) {
    return new FastExpression(ClassUtils.resolvePrimitiveIfNecessary(type), all -> all[position]);
  }

  private @Nullable FastExpression member(SpelNode member) {
    if (!(member instanceof PropertyOrFieldReference property) || property.isNullSafe()) {
      return null;
    }
    Getter getter = new Getter(property.getName());
    Class<?> gives = getter.typeOn(type);
    return gives == null
        ? null
        : new FastExpression(
            ClassUtils.resolvePrimitiveIfNecessary(gives), all -> read(getter, value.apply(all)));
  }

  private static @Nullable Object read(Getter getter, @Nullable Object owner) {
    Method method = owner == null || owner == UNSURE ? null : getter.on(owner.getClass());
    try {
      return method == null ? UNSURE : method.invoke(owner);
    } catch (ReflectiveOperationException forSpringToReport) {
      return UNSURE;
    }
  }

  private @Nullable FastExpression joinedTo(FastExpression right) {
    if (!(type == String.class && right.isText()) && !(right.type == String.class && isText())) {
      return null;
    }
    return new FastExpression(
        String.class,
        all -> {
          Object head = value.apply(all);
          Object tail = isText(head) ? right.value.apply(all) : UNSURE;
          return isText(tail) && (head instanceof String || tail instanceof String)
              ? String.valueOf(head).concat(String.valueOf(tail))
              : UNSURE;
        });
  }

  private boolean isText() {
    return type == String.class || (WHOLE.contains(type) && WholeNumbers.areWrittenPlainly(type));
  }

  private static boolean isText(@Nullable Object value) {
    return value == null
        || isWhole(value)
        || (value instanceof String text && text.length() < MAX_TEXT);
  }

  private static boolean isWhole(@Nullable Object value) {
    return value instanceof Long || value instanceof Integer;
  }

  private @Nullable FastExpression comparedTo(
      FastExpression right, String operator, boolean withNull) {
    IntPredicate holds = COMPARISONS.get(operator);
    if (holds != null && withNull && operator.matches("[=!]=")) {
      return new FastExpression(
          Boolean.class,
          all -> {
            Object left = value.apply(all);
            return left == UNSURE ? UNSURE : (Object) holds.test(left == null ? 0 : 1);
          });
    }
    if (holds == null || !WHOLE.contains(type) || !WHOLE.contains(right.type)) {
      return null;
    }
    return new FastExpression(
        Boolean.class,
        all -> {
          Object left = value.apply(all);
          Object other = left == null || isWhole(left) ? right.value.apply(all) : UNSURE;
          if (other != UNSURE && (left == null || other == null)) {
            // Spring puts null before everything else.
            return holds.test(Boolean.compare(left != null, other != null));
          }
          return left instanceof Number a && other instanceof Number b && isWhole(b)
              ? (Object) holds.test(Long.compare(a.longValue(), b.longValue()))
              : UNSURE;
        });
  }
}
