package dev.twoq.spring.internal.tables.jdbc;

import java.lang.reflect.Method;
import java.sql.ResultSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A result through which rows can be changed. The driver writes the SQL for that, so it counts as a
 * write to all tables. No other result is wrapped, which keeps reading rows as fast as it was.
 */
final class UpdatableRows extends Wrapper {
  private static final Set<String> WRITES = Set.of("updateRow", "insertRow", "deleteRow");

  private final Checkout checkout;

  UpdatableRows(Checkout checkout, ResultSet rows) {
    super(rows);
    this.checkout = checkout;
  }

  @Override
  @Nullable Object handle(Object proxy, Method method, @Nullable Object[] arguments)
      throws Throwable {
    Execution execution =
        WRITES.contains(method.getName()) ? new Execution(checkout, null, Parameters.NONE) : null;
    try {
      return passOn(method, arguments);
    } finally {
      if (execution != null) {
        execution.end();
      }
    }
  }
}
