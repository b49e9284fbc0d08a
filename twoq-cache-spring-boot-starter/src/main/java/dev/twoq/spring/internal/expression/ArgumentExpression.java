package dev.twoq.spring.internal.expression;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.KotlinDetector;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.ParseException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.Elvis;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.ast.Literal;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.OpDec;
import org.springframework.expression.spel.ast.OpInc;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.ast.OperatorNot;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.Ternary;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.util.ObjectUtils;
import org.springframework.util.StringUtils;

/**
 * A key or condition that reads nothing but the method's arguments and name. Spring parses it and,
 * unless it is a {@link FastExpression}, evaluates it without a full context for each call.
 */
public final class ArgumentExpression {
  static final Set<String> RESERVED = Set.of("root", "this", "result");

  /** All that such an expression reads of {@code #root}. */
  record Root(String methodName) {}

  private final SpelExpression expression;
  private final LightContext.Shared shared;
  private final Root root;

  private final @Nullable FastExpression fast;

  /** The positions of the arguments that it reads. */
  private final int[] read;

  private ArgumentExpression(
      SpelExpression expression, Method method, Map<String, Integer> positions, Class<?>[] types) {
    this.expression = expression;
    shared = new LightContext.Shared(positions, new StandardEvaluationContext());
    root = new Root(method.getName());
    read =
        variablesOf(expression.getAST())
            .filter(positions::containsKey)
            .mapToInt(name -> requireNonNull(positions.get(name)))
            .toArray();
    fast =
        FastExpression.of(
            expression.getAST(),
            node -> {
              if (!(node instanceof VariableReference variable)) {
                return isMethodName(node) ? FastExpression.constant(method.getName()) : null;
              }
              int position = requireNonNull(positions.get(nameOf(variable)));
              return FastExpression.argument(position, types[position]);
            });
  }

  /** Returns null for an expression that is blank, malformed, or needs more than the arguments. */
  static @Nullable ArgumentExpression parse(String text, Method method) {
    Map<String, Integer> positions = positions(method);
    positions.keySet().removeAll(RESERVED);
    return parse(text, method, positions, method.getParameterTypes());
  }

  /** The same for an {@code unless}, to which the result is one more argument. */
  static @Nullable ArgumentExpression parseWithResult(String text, Method method) {
    Map<String, Integer> positions = positions(method);
    // With a parameter of that name, Spring's answer depends on what else has been read.
    if (positions.keySet().removeAll(RESERVED)) {
      return null;
    }
    positions.put("result", method.getParameterCount());
    return parse(
        text,
        method,
        positions,
        ObjectUtils.addObjectToArray(method.getParameterTypes(), Object.class));
  }

  static @Nullable ArgumentExpression parse(
      String text, Method method, Map<String, Integer> positions, Class<?>[] types) {
    if (!StringUtils.hasText(text)) {
      return null;
    }
    try {
      SpelExpression expression = new SpelExpressionParser().parseRaw(text);
      return readsOnly(positions.keySet(), expression.getAST())
          ? new ArgumentExpression(expression, method, positions, types)
          : null;
    } catch (ParseException | EvaluationException malformed) {
      return null;
    }
  }

  /** A later name replaces an earlier one, as in Spring's context. */
  public static Map<String, Integer> positions(Method method) {
    String[] names = new DefaultParameterNameDiscoverer().getParameterNames(method);
    int count = method.getParameterCount() - (KotlinDetector.isSuspendingFunction(method) ? 1 : 0);
    Map<String, Integer> positions = new HashMap<>();
    for (int i = 0; i < (names == null ? count : Math.min(count, names.length)); i++) {
      positions.put("a" + i, i);
      positions.put("p" + i, i);
      if (names != null && names[i] != null) {
        positions.put(names[i], i);
      }
    }
    return positions;
  }

  private static boolean isMethodName(SpelNode node) {
    return node instanceof CompoundExpression && node.toStringAST().equals("#root.methodName");
  }

  private static boolean readsOnly(Set<String> variables, SpelNode node) {
    if (isMethodName(node)) {
      return true;
    }
    if (node instanceof VariableReference variable) {
      return variables.contains(nameOf(variable));
    }
    if (node instanceof CompoundExpression) {
      // A property or method that follows nothing would be the root object's.
      List<SpelNode> path = children(node);
      return readsOnly(variables, path.get(0))
          && path.stream()
              .skip(1)
              .allMatch(
                  member ->
                      (member instanceof PropertyOrFieldReference
                              || member instanceof MethodReference)
                          && allReadOnly(variables, member));
    }
    return (node instanceof Literal
            || (node instanceof Operator && !(node instanceof OpInc || node instanceof OpDec))
            || node instanceof OperatorNot
            || node instanceof Ternary
            || node instanceof Elvis
            || node instanceof InlineList)
        && allReadOnly(variables, node);
  }

  private static boolean allReadOnly(Set<String> variables, SpelNode parent) {
    return children(parent).stream().allMatch(child -> readsOnly(variables, child));
  }

  static Stream<String> variablesOf(SpelNode node) {
    return node instanceof VariableReference variable
        ? Stream.of(nameOf(variable))
        : children(node).stream().flatMap(ArgumentExpression::variablesOf);
  }

  /** Tells whether it will always give the same for these arguments. */
  public boolean readsOnlyImmutables(@Nullable Object[] arguments) {
    return Arrays.stream(read).allMatch(position -> Immutables.isImmutable(arguments[position]));
  }

  public static List<SpelNode> children(SpelNode node) {
    return IntStream.range(0, node.getChildCount()).mapToObj(node::getChild).toList();
  }

  static String nameOf(VariableReference variable) {
    return variable.toStringAST().substring(1);
  }

  public @Nullable Object value(@Nullable Object[] arguments) {
    Object value = fast == null ? FastExpression.UNSURE : fast.value().apply(arguments);
    return value != FastExpression.UNSURE
        ? value
        : expression.getValue(new LightContext(shared, arguments, root));
  }

  boolean holds(@Nullable Object[] arguments, @Nullable Object result) {
    @Nullable Object[] all = Arrays.copyOf(arguments, arguments.length + 1, Object[].class);
    all[arguments.length] = result;
    return holds(all);
  }

  public boolean holds(@Nullable Object[] arguments) {
    if (fast != null
        && fast.type() == Boolean.class
        && fast.value().apply(arguments) instanceof Boolean holds) {
      return holds;
    }
    return Boolean.TRUE.equals(
        expression.getValue(new LightContext(shared, arguments, root), Boolean.class));
  }
}
