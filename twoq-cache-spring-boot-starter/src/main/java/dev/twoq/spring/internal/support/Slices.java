package dev.twoq.spring.internal.support;

import org.springframework.core.env.Environment;

/** Recognises Boot's test slices, such as {@code @DataJpaTest}. */
public final class Slices {
  /** The property that is false in a slice. */
  public static final String AUTO_CONFIGURATION = "spring.boot.enableautoconfiguration";

  private Slices() {}

  /** Tells whether the context has only some of the application's beans. */
  public static boolean isSlice(Environment environment) {
    return "false".equals(environment.getProperty(AUTO_CONFIGURATION));
  }
}
