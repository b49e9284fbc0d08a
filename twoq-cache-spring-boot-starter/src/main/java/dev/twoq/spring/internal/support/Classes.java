package dev.twoq.spring.internal.support;

import java.lang.reflect.Method;
import org.springframework.util.ReflectionUtils;

/** Questions about classes. */
public final class Classes {
  private Classes() {}

  public static boolean hasOwnEquals(Class<?> type) {
    Method equals = ReflectionUtils.findMethod(type, "equals", Object.class);
    return equals != null && equals.getDeclaringClass() != Object.class;
  }
}
