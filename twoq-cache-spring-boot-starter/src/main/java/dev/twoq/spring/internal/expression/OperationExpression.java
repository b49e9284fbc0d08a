package dev.twoq.spring.internal.expression;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.context.expression.MethodBasedEvaluationContext;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.ParameterNameDiscoverer;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.util.StringUtils;

/**
 * The key, condition or {@code unless} of one of Spring's annotations, with Spring's meaning: an
 * unknown variable is null, and a malformed expression fails each call and not the start.
 */
public final class OperationExpression {
  /** Stands for the result before the method has run. {@code #result} is then null. */
  public static final Object NO_RESULT = new Object();

  /** The same, but reading {@code #result} throws {@link ResultNeededException}. */
  public static final Object RESULT_PENDING = new Object();

  private static final String RESULT = "result";
  private static final ParameterNameDiscoverer NAMES = new DefaultParameterNameDiscoverer();

  /** Null unless it reads nothing but the arguments and the method's name. */
  public final @Nullable ArgumentExpression ofArguments;

  /** Null unless it reads nothing but those and the result. */
  private final @Nullable ArgumentExpression ofResult;

  private final String text;
  private final Method named;

  /** Has the accessors, which remember what they have found. */
  private final StandardEvaluationContext shared = new StandardEvaluationContext();

  private volatile @Nullable Parsed parsed;

  /** Takes null for an expression that needs Spring's own context. */
  private record Parsed(SpelExpression expression, LightContext.@Nullable Shared light) {}

  /** The expression cannot be evaluated until the method has run. */
  public static final class ResultNeededException extends EvaluationException {
    private static final long serialVersionUID = 1;

    ResultNeededException() {
      super("The method has not run yet, so there is no #result");
    }
  }

  private OperationExpression(String text, Method named, BeanFactory beans) {
    this.text = text;
    this.named = named;
    ofArguments = named.isVarArgs() ? null : ArgumentExpression.parse(text, named);
    ofResult =
        named.isVarArgs() || ofArguments != null
            ? null
            : ArgumentExpression.parseWithResult(text, named);
    shared.setBeanResolver(new BeanFactoryResolver(beans));
  }

  /** Takes the method whose names for the arguments count. Returns null for a blank text. */
  public static @Nullable OperationExpression of(
      @Nullable String text, Method named, BeanFactory beans) {
    return text != null && StringUtils.hasText(text)
        ? new OperationExpression(text, named, beans)
        : null;
  }

  public boolean mayReadResult() {
    return ofArguments == null && text.contains(RESULT);
  }

  public @Nullable Object value(ExpressionRoot root, @Nullable Object result) {
    return ofArguments != null
        ? ofArguments.value(root.args())
        : parsed().expression.getValue(context(root, result));
  }

  public boolean holds(ExpressionRoot root, @Nullable Object result) {
    boolean hasResult = result != NO_RESULT && result != RESULT_PENDING;
    return (ofArguments != null || (ofResult != null && hasResult))
        ? holdsWithoutRoot(root.args(), result)
        : Boolean.TRUE.equals(parsed().expression.getValue(context(root, result), Boolean.class));
  }

  public boolean needsRoot() {
    return ofArguments == null && ofResult == null;
  }

  /** Evaluates one that does not {@linkplain #needsRoot need a root}. */
  public boolean holdsWithoutRoot(@Nullable Object[] arguments, @Nullable Object result) {
    return ofArguments != null
        ? ofArguments.holds(arguments)
        : requireNonNull(ofResult).holds(arguments, result);
  }

  private Parsed parsed() {
    Parsed known = parsed;
    if (known == null) {
      SpelExpression expression = new SpelExpressionParser().parseRaw(text);
      Map<String, Integer> positions = ArgumentExpression.positions(named);
      boolean light =
          !named.isVarArgs()
              && Collections.disjoint(positions.keySet(), ArgumentExpression.RESERVED)
              && LightContext.canEvaluate(expression.getAST());
      known = new Parsed(expression, light ? new LightContext.Shared(positions, shared) : null);
      parsed = known;
    }
    return known;
  }

  private EvaluationContext context(ExpressionRoot root, @Nullable Object result) {
    LightContext.Shared light = parsed().light;
    if (light == null) {
      return springsContext(root, result);
    }
    return new LightContext(light, root.args(), root) {
      @Override
      @Nullable Object otherVariable(String name) {
        if (result == RESULT_PENDING && name.equals(RESULT)) {
          throw new ResultNeededException();
        }
        return name.equals(RESULT) && result != NO_RESULT ? result : null;
      }
    };
  }

  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  private EvaluationContext springsContext(ExpressionRoot root, @Nullable Object result) {
    StandardEvaluationContext context =
        new MethodBasedEvaluationContext(root, named, root.args(), NAMES) {
          @Override
          public @Nullable Object lookupVariable(String name) {
            if (result == RESULT_PENDING && name.equals(RESULT)) {
              throw new ResultNeededException();
            }
            return super.lookupVariable(name);
          }
        };
    shared.applyDelegatesTo(context);
    if (result != NO_RESULT && result != RESULT_PENDING) {
      context.setVariable(RESULT, result);
    }
    return context;
  }
}
