package dev.twoq.cache;

import org.jspecify.annotations.Nullable;

/** A setting has a value that is not allowed, alone or beside the other settings. */
public final class InvalidSettingException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String setting;
  private final String value;
  private final String reason;

  /**
   * Describes the fault.
   *
   * @param reason what is allowed, worded to follow "but", as in "it must be at least 1"
   */
  public InvalidSettingException(String setting, @Nullable Object value, String reason) {
    super(setting + " is '" + value + "', but " + reason);
    this.setting = setting;
    this.value = String.valueOf(value);
    this.reason = reason;
  }

  /** Returns the name of the setting. */
  public String setting() {
    return setting;
  }

  /** Returns the value that was given, as text. */
  public String value() {
    return value;
  }

  /** Returns what is allowed. */
  public String reason() {
    return reason;
  }
}
