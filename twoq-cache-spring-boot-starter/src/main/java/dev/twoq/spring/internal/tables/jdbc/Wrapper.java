package dev.twoq.spring.internal.tables.jdbc;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * What the wrappers have in common. Each passes every call on, and adds its own work around some.
 */
abstract class Wrapper implements InvocationHandler {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final AtomicBoolean warned = new AtomicBoolean();

  /** Work of ours around the driver's. */
  interface Work {
    void run() throws SQLException;
  }

  private final Object target;

  Wrapper(Object target) {
    this.target = target;
  }

  final <T> T as(Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(Wrapper.class.getClassLoader(), new Class<?>[] {type}, this));
  }

  @Override
  public final @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
    @Nullable Object[] arguments = given == null ? Parameters.NONE : given;
    if (method.getDeclaringClass() != Object.class) {
      return handle(proxy, method, arguments);
    }
    return switch (method.getName()) {
      case "equals" -> proxy == arguments[0];
      case "hashCode" -> System.identityHashCode(proxy);
      default -> target.toString();
    };
  }

  abstract @Nullable Object handle(Object proxy, Method method, @Nullable Object[] arguments)
      throws Throwable;

  final @Nullable Object passOn(Method method, @Nullable Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException failure) {
      throw failure.getTargetException();
    }
  }

  /** Tells whether the work has succeeded. Its failure never reaches the application. */
  static boolean attempt(Work work) {
    try {
      work.run();
      return true;
    } catch (SQLException ofTheConnection) {
      // The application's own call fails in the same way.
      return false;
    } catch (RuntimeException | LinkageError failure) {
      if (!warned.getAndSet(true)) {
        // Its message may quote a key.
        log.warn(
            "Tracking tables has failed for a statement, which is run all the same: "
                + failure.getClass().getName());
      }
      return false;
    }
  }
}
