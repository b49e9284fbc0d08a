package dev.twoq.spring.internal.tables.catalog;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The types of primary key whose rows can be told apart. Each gives the same text for any two
 * values that the database may take for equal, and none for a value that it may convert.
 */
public enum KeyType {
  NUMBER,
  TEXT,
  UNIQUE_ID,
  BYTES;

  private static final int UUID_DIGITS = 32;

  /** Takes the catalogue's name for a type, and returns null for any other. */
  static @Nullable KeyType of(@Nullable String type) {
    return switch (type == null ? "" : type.toLowerCase(Locale.ROOT)) {
      case "tinyint",
          "smallint",
          "mediumint",
          "int",
          "integer",
          "bigint",
          "int2",
          "int4",
          "int8",
          "numeric",
          "decimal" ->
          NUMBER;
      case "char",
          "character",
          "bpchar",
          "varchar",
          "character varying",
          "varchar_ignorecase",
          "text",
          "citext" ->
          TEXT;
      case "uuid" -> UNIQUE_ID;
      case "binary", "varbinary", "binary varying", "bytea" -> BYTES;
      default -> null;
    };
  }

  public @Nullable String textOf(@Nullable Object value) {
    return switch (this) {
      case NUMBER -> wholeNumber(value);
      case TEXT -> lettersAndDigits(value);
      case UNIQUE_ID -> {
        String digits = lettersAndDigits(value);
        yield digits != null && digits.length() == UUID_DIGITS ? digits : null;
      }
      // A column of fixed length is padded with zeros.
      case BYTES ->
          value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes).replace("0", "") : null;
    };
  }

  private static @Nullable String wholeNumber(@Nullable Object value) {
    if (value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte) {
      return value.toString();
    }
    try {
      Object number = value instanceof BigInteger big ? new BigDecimal(big) : value;
      return number instanceof BigDecimal decimal ? Long.toString(decimal.longValueExact()) : null;
    } catch (ArithmeticException fractionOrHuge) {
      return null;
    }
  }

  /** A collation may ignore case, spaces and punctuation, and beyond ASCII almost anything. */
  private static @Nullable String lettersAndDigits(@Nullable Object value) {
    if (!(value instanceof String || value instanceof UUID)) {
      return null;
    }
    String text = value.toString();
    StringBuilder kept = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char each = text.charAt(i);
      if (each < ' ' || each > '~') {
        return null;
      } else if (Character.isLetterOrDigit(each)) {
        kept.append(Character.toLowerCase(each));
      }
    }
    return kept.toString();
  }
}
