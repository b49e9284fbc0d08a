package dev.twoq.spring.internal.expression;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.BeanResolver;
import org.springframework.expression.ConstructorResolver;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.MethodResolver;
import org.springframework.expression.OperatorOverloader;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.TypeComparator;
import org.springframework.expression.TypeConverter;
import org.springframework.expression.TypeLocator;
import org.springframework.expression.TypedValue;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.Assign;
import org.springframework.expression.spel.ast.OpDec;
import org.springframework.expression.spel.ast.OpInc;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/**
 * Spring's standard context for an expression that assigns nothing, at the cost of one small
 * object. Spring's own makes a map of all the arguments for each call.
 */
class LightContext implements EvaluationContext {
  private final Shared shared;
  private final @Nullable Object[] arguments;
  private final Object root;

  LightContext(Shared shared, @Nullable Object[] arguments, Object root) {
    this.shared = shared;
    this.arguments = arguments;
    this.root = root;
  }

  /** What all evaluations of one expression have in common. */
  static final class Shared {
    private final Map<String, Integer> positions;
    private final StandardEvaluationContext standard;
    private final List<PropertyAccessor> accessors;
    private final List<MethodResolver> methods;
    private final TypeConverter converter;

    /** Takes the arguments' positions by their names, and the context whose resolvers to use. */
    Shared(Map<String, Integer> positions, StandardEvaluationContext standard) {
      this.positions = positions;
      this.standard = standard;
      accessors = standard.getPropertyAccessors();
      methods = List.of(new DirectMethodResolver());
      converter = new WholeNumbers(standard.getTypeConverter());
    }
  }

  static boolean canEvaluate(SpelNode node) {
    for (int i = 0; i < node.getChildCount(); i++) {
      if (!canEvaluate(node.getChild(i))) {
        return false;
      }
    }
    return !(node instanceof Assign || node instanceof OpInc || node instanceof OpDec);
  }

  @Override
  public final @Nullable Object lookupVariable(String name) {
    Integer position = shared.positions.get(name);
    return position == null ? otherVariable(name) : arguments[position];
  }

  /** Returns a variable that is no argument. */
  @Nullable Object otherVariable(String name) {
    return null;
  }

  @Override
  public void setVariable(String name, @Nullable Object value) {
    throw new IllegalStateException("An expression that assigns is left to Spring's own context");
  }

  @Override
  public TypedValue getRootObject() {
    return new TypedValue(root);
  }

  @Override
  public List<PropertyAccessor> getPropertyAccessors() {
    return shared.accessors;
  }

  @Override
  public List<ConstructorResolver> getConstructorResolvers() {
    return shared.standard.getConstructorResolvers();
  }

  @Override
  public List<MethodResolver> getMethodResolvers() {
    return shared.methods;
  }

  @Override
  public @Nullable BeanResolver getBeanResolver() {
    return shared.standard.getBeanResolver();
  }

  @Override
  public TypeLocator getTypeLocator() {
    return shared.standard.getTypeLocator();
  }

  @Override
  public TypeConverter getTypeConverter() {
    return shared.converter;
  }

  @Override
  public TypeComparator getTypeComparator() {
    return shared.standard.getTypeComparator();
  }

  @Override
  public OperatorOverloader getOperatorOverloader() {
    return shared.standard.getOperatorOverloader();
  }
}
