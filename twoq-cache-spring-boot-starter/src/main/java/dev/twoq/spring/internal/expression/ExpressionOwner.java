package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import org.springframework.beans.factory.BeanFactory;

/** The annotation on which a {@link CallExpression} is written. */
public interface ExpressionOwner {
  /** Returns the method as it is called, which decides the types. */
  Method method();

  /** Returns the method on which it is written, whose names for the arguments count. */
  Method written();

  Class<?> targetClass();

  BeanFactory beans();

  /** Returns an error that names the annotation. */
  IllegalStateException refuse(String why);
}
