package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.ParseException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/**
 * An expression of one of this library's annotations. It is evaluated on a <em>frame</em>: the
 * call's arguments, then {@code #each}, then {@code #result}. SpEL takes an unknown variable for
 * null, which would give many entries one key, so here that is refused.
 */
final class CallExpression {
  private static final String EACH = "each";
  private static final String RESULT = "result";
  private static final Set<String> BUILT_IN = Set.of("root", "this");

  /** What an expression has as {@code #root}. */
  @SuppressWarnings("ArrayRecordComponent")
  record Root(
      Method method,
      String methodName,
      @Nullable Object[] args,
      Object target,
      Class<?> targetClass) {}

  private final Site site;
  private final SpelExpression expression;
  private final Map<String, Integer> positions;
  private final Set<String> variables = new TreeSet<>();
  private final @Nullable ArgumentExpression quick;

  /** Has the accessors, which remember what they have found. */
  private final StandardEvaluationContext shared = new StandardEvaluationContext();

  /** Takes the types of {@code #each} and {@code #result}, or null for one that it cannot read. */
  CallExpression(Site site, String text, @Nullable Class<?> each, @Nullable Class<?> result) {
    this.site = site;
    int count = site.method().getParameterCount();
    positions = ArgumentExpression.positions(site.written());
    positions.keySet().removeAll(BUILT_IN);
    if (each != null) {
      positions.put(EACH, count);
    }
    if (result != null) {
      positions.put(RESULT, count + 1);
    }
    try {
      expression = new SpelExpressionParser().parseRaw(text);
    } catch (ParseException | IllegalArgumentException malformed) {
      throw site.refuse(
          "has the expression \""
              + text
              + "\", which is not SpEL: "
              + malformed.getMessage()
              + ". Put plain text in single quotes");
    }
    collectVariables(expression.getAST());
    checkVariables();
    Class<?>[] types = Arrays.copyOf(site.method().getParameterTypes(), count + 2);
    types[count] = each == null ? Object.class : each;
    types[count + 1] = result == null ? Object.class : result;
    quick = ArgumentExpression.parse(text, positions, types);
    shared.setBeanResolver(new BeanFactoryResolver(site.beans()));
  }

  private void collectVariables(SpelNode node) {
    if (node instanceof VariableReference variable) {
      variables.add(ArgumentExpression.nameOf(variable));
    }
    ArgumentExpression.children(node).forEach(this::collectVariables);
  }

  private void checkVariables() {
    for (String variable : variables) {
      if (!positions.containsKey(variable) && !BUILT_IN.contains(variable)) {
        throw site.refuse(
            "reads #"
                + variable
                + " in "
                + this
                + ", but there it can read only "
                + positions.keySet().stream()
                    .filter(name -> !name.matches("a\\d+"))
                    .sorted()
                    .map(name -> "#" + name + ", ")
                    .collect(Collectors.joining())
                + "#root and beans");
      }
    }
    // A bare word would be a property of the root, and fail on every call.
    if (expression.getAST() instanceof PropertyOrFieldReference bare
        && !bare.getName().equals("methodName")) {
      throw site.refuse(
          "has the expression "
              + this
              + ". Put plain text in single quotes, and start a variable with #");
    }
  }

  static @Nullable Object[] frame(
      @Nullable Object[] arguments, @Nullable Object each, @Nullable Object result) {
    @Nullable Object[] frame = Arrays.copyOf(arguments, arguments.length + 2, Object[].class);
    frame[arguments.length] = each;
    frame[arguments.length + 1] = result;
    return frame;
  }

  boolean readsEach() {
    return variables.contains(EACH);
  }

  boolean readsResult() {
    return variables.contains(RESULT);
  }

  @Nullable Object value(Object target, @Nullable Object[] frame) {
    return quick != null ? quick.value(frame) : expression.getValue(context(target, frame));
  }

  boolean holds(Object target, @Nullable Object[] frame) {
    return quick != null
        ? quick.holds(frame)
        : Boolean.TRUE.equals(expression.getValue(context(target, frame), Boolean.class));
  }

  private EvaluationContext context(Object target, @Nullable Object[] frame) {
    Method method = site.method();
    StandardEvaluationContext context =
        new StandardEvaluationContext(
            new Root(
                method,
                method.getName(),
                Arrays.copyOf(frame, frame.length - 2),
                target,
                site.targetClass()));
    shared.applyDelegatesTo(context);
    for (String variable : variables) {
      Integer position = positions.get(variable);
      if (position != null) {
        context.setVariable(variable, frame[position]);
      }
    }
    return context;
  }

  @Override
  public String toString() {
    return "\"" + expression.getExpressionString() + "\"";
  }
}
