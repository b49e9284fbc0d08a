package dev.twoq.cache;

import java.time.Duration;

/** The ranges of single settings. */
final class Checks {
  private Checks() {}

  static long positive(String setting, long value) {
    if (value < 1) {
      throw new InvalidSettingException(setting, value, "it must be at least 1");
    }
    return value;
  }

  static Duration positive(String setting, Duration value) {
    if (value.isNegative() || value.isZero()) {
      throw new InvalidSettingException(setting, value, "it must be longer than zero");
    }
    return value;
  }

  static int upTo(String setting, int value, int max) {
    if (value < 1 || value > max) {
      throw new InvalidSettingException(setting, value, "it must be from 1 to " + max);
    }
    return value;
  }

  static double ratio(String setting, double value) {
    if (!(value >= 0 && value <= 1)) {
      throw new InvalidSettingException(setting, value, "it must be a number from 0 to 1");
    }
    return value;
  }
}
