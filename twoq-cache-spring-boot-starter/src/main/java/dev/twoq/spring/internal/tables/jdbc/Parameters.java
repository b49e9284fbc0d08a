package dev.twoq.spring.internal.tables.jdbc;

import java.sql.Types;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values of a prepared statement's parameters, as far as they can be keys. */
final class Parameters {
  static final @Nullable Object[] NONE = {};

  private static final int MAX_NUMBER = 512;
  private static final int MAX_BYTES = 64;
  private static final Set<String> PLAIN =
      Set.of(
          "setLong",
          "setInt",
          "setShort",
          "setByte",
          "setBigDecimal",
          "setString",
          "setNString",
          "setBytes",
          "setObject");

  /** The types to which the driver converts a key without changing it. */
  private static final Set<Integer> EXACT =
      Set.of(Types.BIGINT, Types.INTEGER, Types.OTHER, Types.BINARY, Types.VARBINARY);

  /** By their numbers. Null stands for a value that is not known. */
  @Nullable Object[] values = NONE;

  /** Takes a call of a setter, which starts with the parameter's number. */
  void set(String setter, int number, @Nullable Object[] arguments) {
    if (number < 1 || number > MAX_NUMBER) {
      return;
    }
    if (number >= values.length) {
      values = Arrays.copyOf(values, 2 * number + 2);
    }
    Object value = arguments[1];
    boolean plain =
        PLAIN.contains(setter)
            && (arguments.length == 2 || (arguments.length == 3 && keeps(value, arguments[2])));
    values[number] =
        !plain
            ? null
            : value instanceof byte[] bytes
                ? (bytes.length > MAX_BYTES ? null : bytes.clone())
                : value;
  }

  private static boolean keeps(@Nullable Object value, @Nullable Object type) {
    if (!(type instanceof Integer code)) {
      return false;
    }
    return value instanceof String
        ? code == Types.VARCHAR || code == Types.OTHER
        : EXACT.contains(code);
  }
}
