package dev.twoq.spring.internal.tables.jdbc;

import java.lang.reflect.Modifier;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopConfigException;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.NativeDetector;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Stands in for a {@code DataSource} bean. It has the bean's own class where that can be extended.
 */
public final class WatchedSource implements MethodInterceptor {
  private static final boolean HAS_SPRING_JDBC =
      ClassUtils.isPresent(
          "org.springframework.jdbc.datasource.DelegatingDataSource",
          WatchedSource.class.getClassLoader());

  /** What the application gets. */
  public final DataSource proxy;

  private final DataSource target;
  private final Surroundings surroundings;
  private volatile boolean used;
  private volatile boolean readsUncommitted;

  public WatchedSource(DataSource target, Surroundings surroundings) {
    this.target = target;
    this.surroundings = surroundings;
    proxy = newProxy(canBeExtended(target.getClass()));
    copyFields();
  }

  private DataSource newProxy(boolean subclass) {
    ProxyFactory factory = new ProxyFactory(target);
    factory.setProxyTargetClass(subclass);
    factory.addAdvice(this);
    try {
      return (DataSource) factory.getProxy(target.getClass().getClassLoader());
    } catch (AopConfigException closedToSubclasses) {
      if (!subclass) {
        throw closedToSubclasses;
      }
      return newProxy(false);
    }
  }

  private static boolean canBeExtended(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers())
        && !Modifier.isPrivate(type.getModifiers())
        && !NativeDetector.inNativeImage();
  }

  /** Boot reads a pool's figures from its private fields, and a subclass has its own. */
  private void copyFields() {
    if (target.getClass().isInstance(proxy) && !AopUtils.isAopProxy(target)) {
      Wrapper.attempt(() -> ReflectionUtils.shallowCopyFieldState(target, proxy));
    }
  }

  /** Tells whether a source is watched, or only passes its calls to one that is. */
  public static boolean isWatched(@Nullable DataSource source) {
    return source != null
        && (isOurs(source) || (HAS_SPRING_JDBC && Delegates.leadsToWatched(source)));
  }

  private static boolean isOurs(DataSource source) {
    return source instanceof Advised advised
        && Arrays.stream(advised.getAdvisors())
            .anyMatch(advisor -> advisor.getAdvice() instanceof WatchedSource);
  }

  /** Loaded only with Spring JDBC on the class path. */
  private static final class Delegates {
    static boolean leadsToWatched(DataSource source) {
      return source instanceof DelegatingDataSource delegating
          && source.getClass().getPackage() == DelegatingDataSource.class.getPackage()
          && isWatched(delegating.getTargetDataSource());
    }

    private Delegates() {}
  }

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    if (call.getMethod().getReturnType() != Connection.class || Unwatched.isCurrent()) {
      return call.proceed();
    }
    if (!used && call.getArguments().length == 0) {
      readCatalogue();
    }
    return call.proceed() instanceof Connection connection
        ? WatchedConnection.of(connection, surroundings, readsUncommitted)
        : null;
  }

  /** Reads it with a connection of its own, so that the first statements are understood too. */
  private void readCatalogue() throws SQLException {
    try (Connection connection = target.getConnection()) {
      copyFields();
      Checkout checkout = new Checkout(connection, surroundings);
      Wrapper.attempt(
          () -> {
            var unused = checkout.database();
            checkout.readCatalogueIfDue();
            readsUncommitted =
                connection.getTransactionIsolation() == Connection.TRANSACTION_READ_UNCOMMITTED;
          });
      used = true;
    }
  }

  /** Has the next caller read the catalogue first, if that is due. */
  public void startAfresh() {
    used = false;
  }
}
