package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.ParseException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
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
public final class CallExpression {
  private static final String EACH = "each";
  private static final String RESULT = "result";
  private static final Set<String> BUILT_IN = Set.of("root", "this");

  private final ExpressionOwner owner;
  private final SpelExpression expression;
  private final Map<String, Integer> positions;
  private final Set<String> variables = new TreeSet<>();
  private final @Nullable ArgumentExpression quick;

  /** See {@link ValueClasses}. An expression such as {@code #each.id} needs the box. */
  private final boolean unboxesEach;

  /** Has the accessors, which remember what they have found. */
  private final StandardEvaluationContext shared = new StandardEvaluationContext();

  /** Takes the types of {@code #each} and {@code #result}, or null for one that it cannot read. */
  public CallExpression(
      ExpressionOwner owner, String text, @Nullable Class<?> each, @Nullable Class<?> result) {
    this.owner = owner;
    int count = owner.method().getParameterCount();
    positions = ArgumentExpression.positions(owner.written());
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
      throw owner.refuse(
          "has the expression \""
              + text
              + "\", which is not SpEL: "
              + malformed.getMessage()
              + ". Put plain text in single quotes");
    }
    ArgumentExpression.variablesOf(expression.getAST()).forEach(variables::add);
    unboxesEach =
        each != null && KotlinDetector.isKotlinPresent() && !readsMemberOfEach(expression.getAST());
    checkVariables();
    Class<?>[] types = Arrays.copyOf(owner.method().getParameterTypes(), count + 2);
    types[count] = each == null ? Object.class : each;
    types[count + 1] = result == null ? Object.class : result;
    quick = ArgumentExpression.parse(text, owner.method(), positions, types);
    shared.setBeanResolver(new BeanFactoryResolver(owner.beans()));
  }

  private static boolean readsMemberOfEach(SpelNode node) {
    return (node instanceof CompoundExpression
            && node.getChild(0) instanceof VariableReference head
            && ArgumentExpression.nameOf(head).equals(EACH))
        || ArgumentExpression.children(node).stream().anyMatch(CallExpression::readsMemberOfEach);
  }

  private void checkVariables() {
    for (String variable : variables) {
      if (!positions.containsKey(variable) && !BUILT_IN.contains(variable)) {
        throw owner.refuse(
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
      throw owner.refuse(
          "has the expression "
              + this
              + ". Put plain text in single quotes, and start a variable with #");
    }
  }

  public static @Nullable Object[] frame(
      @Nullable Object[] arguments, @Nullable Object each, @Nullable Object result) {
    @Nullable Object[] frame = Arrays.copyOf(arguments, arguments.length + 2, Object[].class);
    frame[arguments.length] = each;
    frame[arguments.length + 1] = result;
    return frame;
  }

  public boolean readsEach() {
    return variables.contains(EACH);
  }

  public boolean readsResult() {
    return variables.contains(RESULT);
  }

  public boolean readsOnlyArguments() {
    return quick != null;
  }

  /** Tells whether it will always give the same for this frame. */
  public boolean readsOnlyImmutables(@Nullable Object[] frame) {
    return quick != null && quick.readsOnlyImmutables(frame);
  }

  public @Nullable Object value(Object target, @Nullable Object[] given) {
    @Nullable Object[] frame = unboxed(given);
    return quick != null ? quick.value(frame) : expression.getValue(context(target, frame));
  }

  private @Nullable Object[] unboxed(@Nullable Object[] frame) {
    if (!unboxesEach) {
      return frame;
    }
    @Nullable Object[] copy = frame.clone();
    copy[copy.length - 2] = ValueClasses.unbox(copy[copy.length - 2]);
    return copy;
  }

  public boolean holds(Object target, @Nullable Object[] given) {
    @Nullable Object[] frame = unboxed(given);
    return quick != null
        ? quick.holds(frame)
        : Boolean.TRUE.equals(expression.getValue(context(target, frame), Boolean.class));
  }

  private EvaluationContext context(Object target, @Nullable Object[] frame) {
    Method method = owner.method();
    StandardEvaluationContext context =
        new StandardEvaluationContext(
            new ExpressionRoot(
                List.of(),
                method,
                Arrays.copyOf(frame, frame.length - 2),
                target,
                owner.targetClass()));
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
