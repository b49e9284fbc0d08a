package dev.twoq.spring.internal.findings;

/** What is done about the application's caching bugs. */
public enum CheckMode {
  /** Each is logged and listed. */
  WARN,
  /** Those that are found at start-up stop it. */
  FAIL,
  /** None is looked for. */
  NONE
}
