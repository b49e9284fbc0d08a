package dev.twoq.spring.internal.properties;

/** A {@code twoq.*} property is wrong. The message names it, its value and what is allowed. */
public final class InvalidPropertyException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public InvalidPropertyException(String message) {
    super(message);
  }
}
