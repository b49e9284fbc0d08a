package dev.twoq.spring.internal.checks;

import dev.twoq.spring.internal.expression.ArgumentExpression;
import dev.twoq.spring.internal.plan.MethodPlan;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ParameterNameDiscoverer;
import org.springframework.core.ResolvableType;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.Assign;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.ast.Literal;
import org.springframework.expression.spel.ast.OpPlus;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** Reads what the expressions of one method's annotations say about its keys. */
final class MethodKeys {
  private static final ParameterNameDiscoverer NAMES = new DefaultParameterNameDiscoverer();
  private static final SpelExpressionParser PARSER = new SpelExpressionParser();
  private static final Map<String, SpelNode> PARSED = new ConcurrentReferenceHashMap<>();
  private static final Pattern POSITION = Pattern.compile("[pa](0|[1-9]\\d{0,2})");

  final Method method;

  /** The type of what the method stores. Few checks need it, and it is slow to work out. */
  final Supplier<ResolvableType> valueType;

  private final Class<?> targetClass;
  private final Supplier<Optional<List<String>>> names;

  MethodKeys(Method method, Class<?> targetClass) {
    this.method = method;
    this.targetClass = targetClass;
    valueType = SingletonSupplier.of(() -> MethodPlan.valueTypeOf(method, targetClass));
    names =
        SingletonSupplier.of(
            () -> Optional.ofNullable(NAMES.getParameterNames(method)).map(Arrays::asList));
  }

  /** Returns nothing if the class was compiled without {@code -parameters}. */
  Optional<List<String>> parameterNames() {
    return names.get();
  }

  /**
   * Returns null for a blank or malformed expression. Applications repeat their expressions, so
   * each is parsed once.
   */
  static @Nullable SpelNode parse(@Nullable String text) {
    try {
      return text == null || text.isBlank()
          ? null
          : PARSED.computeIfAbsent(text, own -> PARSER.parseRaw(own).getAST());
    } catch (ExpressionException malformed) {
      return null;
    }
  }

  /**
   * Returns the variables that the expression reads, and that are neither arguments nor set by it.
   */
  Set<String> otherVariablesIn(SpelNode root) {
    Set<String> read = new LinkedHashSet<>();
    Set<String> known = new HashSet<>(Set.of("#root", "#this"));
    collectVariables(root, read, known);
    read.removeAll(known);
    return read;
  }

  private void collectVariables(SpelNode node, Set<String> read, Set<String> assigned) {
    if (node instanceof Assign) {
      assigned.add(node.getChild(0).toStringAST());
    } else if (node instanceof VariableReference && positionOf(node.toStringAST()) < 0) {
      read.add(node.toStringAST());
    }
    for (int i = 0; i < node.getChildCount(); i++) {
      collectVariables(node.getChild(i), read, assigned);
    }
  }

  private int positionOf(String variable) {
    String name = variable.substring(1);
    int named = parameterNames().orElse(List.of()).indexOf(name);
    if (named >= 0 || !POSITION.matcher(name).matches()) {
      return named;
    }
    int position = Integer.parseInt(name.substring(1));
    return position < method.getParameterCount() || method.isVarArgs() ? position : -1;
  }

  /** Returns the shape of Spring's default key. */
  KeyShape defaultKey() {
    int count = method.getParameterCount() - (KotlinDetector.isSuspendingFunction(method) ? 1 : 0);
    List<KeyShape> parts = IntStream.range(0, count).mapToObj(this::argument).toList();
    if (method.isVarArgs()) {
      return KeyShape.UNKNOWN;
    }
    return count == 1 && !parts.get(0).type().isArray()
        ? parts.get(0)
        : KeyShape.ofParts(SimpleKey.class, parts);
  }

  private ResolvableType typeOf(int position) {
    if (method.isVarArgs()) {
      return ResolvableType.NONE;
    }
    return method.getGenericParameterTypes()[position] instanceof Class<?> plain
        ? ResolvableType.forClass(plain)
        : ResolvableType.forMethodParameter(method, position, targetClass);
  }

  private KeyShape argument(int position) {
    return KeyShape.of(
        typeOf(position).toClass(),
        parameterNames()
            .filter(all -> position < all.size())
            .map(all -> all.get(position))
            .orElse(null));
  }

  /** Takes the type of {@code #result}. */
  KeyShape shapeOf(SpelNode node, Supplier<ResolvableType> result) {
    if (node instanceof Literal literal) {
      Object value = literal.getLiteralValue().getValue();
      return value == null
          ? KeyShape.UNKNOWN
          : new KeyShape(value.getClass(), value.toString(), null, null);
    }
    if (node instanceof InlineList) {
      return KeyShape.ofParts(
          List.class,
          ArgumentExpression.children(node).stream().map(part -> shapeOf(part, result)).toList());
    }
    if (node instanceof OpPlus && node.getChildCount() == 2) {
      return sum(shapeOf(node.getChild(0), result), shapeOf(node.getChild(1), result));
    }
    if (node instanceof CompoundExpression
        && Set.of("#root.methodName", "#root.method.name").contains(node.toStringAST())) {
      return new KeyShape(String.class, method.getName(), null, null);
    }
    return path(
        node instanceof CompoundExpression ? ArgumentExpression.children(node) : List.of(node),
        result);
  }

  /** A concatenation is named after its variable parts. If one of them has no name, it has none. */
  private static KeyShape sum(KeyShape left, KeyShape right) {
    if (left.type() != String.class && right.type() != String.class) {
      return KeyShape.UNKNOWN;
    }
    List<@Nullable String> names = new ArrayList<>();
    for (KeyShape side : List.of(left, right)) {
      if (side.text().contains(KeyShape.ANY)) {
        names.add(Number.class.isAssignableFrom(side.type()) ? "a number" : side.name());
      }
    }
    return new KeyShape(
        String.class,
        left.text() + right.text(),
        null,
        names.contains(null) ? null : String.join("+", names));
  }

  /** Follows an argument or the result through its properties. */
  private KeyShape path(List<SpelNode> steps, Supplier<ResolvableType> result) {
    String start = steps.get(0).toStringAST();
    int position = steps.get(0) instanceof VariableReference ? positionOf(start) : -1;
    if (position < 0 && !start.equals("#result")) {
      return KeyShape.UNKNOWN;
    }
    ResolvableType type = position < 0 ? result.get() : typeOf(position);
    String name = position < 0 ? null : argument(position).name();
    for (SpelNode step : steps.subList(1, steps.size())) {
      if (!(step instanceof PropertyOrFieldReference property)) {
        return KeyShape.UNKNOWN;
      }
      name = property.getName();
      type = propertyOf(type.toClass(), name);
    }
    return KeyShape.of(type.toClass(), name);
  }

  private static ResolvableType propertyOf(Class<?> owner, String name) {
    for (String accessor :
        List.of("get" + StringUtils.capitalize(name), "is" + StringUtils.capitalize(name), name)) {
      Method getter = ReflectionUtils.findMethod(owner, accessor);
      if (getter != null) {
        return ResolvableType.forMethodReturnType(getter, owner);
      }
    }
    Field field = ReflectionUtils.findField(owner, name);
    return field == null ? ResolvableType.NONE : ResolvableType.forField(field, owner);
  }
}
