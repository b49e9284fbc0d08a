package dev.twoq.spring.internal.expression;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.BeanResolver;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.MethodResolver;
import org.springframework.expression.OperatorOverloader;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.TypeComparator;
import org.springframework.expression.TypeConverter;
import org.springframework.expression.TypeLocator;
import org.springframework.expression.TypedValue;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/** Spring's standard context for an {@link ArgumentExpression}, at the cost of one small object. */
final class ArgumentContext implements EvaluationContext {
  private final Shared shared;
  private final @Nullable Object[] arguments;

  ArgumentContext(Shared shared, @Nullable Object[] arguments) {
    this.shared = shared;
    this.arguments = arguments;
  }

  /** What all evaluations of one expression have in common. */
  static final class Shared {
    private final Map<String, Integer> positions;
    private final StandardEvaluationContext standard = new StandardEvaluationContext();
    private final List<PropertyAccessor> accessors = standard.getPropertyAccessors();
    private final List<MethodResolver> methods = standard.getMethodResolvers();
    private final TypeConverter converter = standard.getTypeConverter();

    Shared(Map<String, Integer> positions) {
      this.positions = positions;
    }
  }

  @Override
  public @Nullable Object lookupVariable(String name) {
    Integer position = shared.positions.get(name);
    return position == null ? null : arguments[position];
  }

  @Override
  public void setVariable(String name, @Nullable Object value) {
    throw new IllegalStateException("An expression that assigns is left to Spring's own context");
  }

  @Override
  public TypedValue getRootObject() {
    return TypedValue.NULL;
  }

  @Override
  public List<PropertyAccessor> getPropertyAccessors() {
    return shared.accessors;
  }

  @Override
  public List<MethodResolver> getMethodResolvers() {
    return shared.methods;
  }

  @Override
  public @Nullable BeanResolver getBeanResolver() {
    return null;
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
