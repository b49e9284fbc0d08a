package dev.twoq.spring.internal.tables.sql;

import org.jspecify.annotations.Nullable;

/** The databases whose SQL and catalogue are understood. */
public enum Dialect {
  POSTGRES,
  /** MySQL and MariaDB. */
  MYSQL,
  H2;

  /** Takes the name that the driver gives, and returns null for any other product. */
  public static @Nullable Dialect of(String product) {
    return switch (product) {
      case "PostgreSQL" -> POSTGRES;
      case "MySQL", "MariaDB" -> MYSQL;
      case "H2" -> H2;
      default -> null;
    };
  }
}
