package dev.twoq.spring.internal.findings;

import org.jspecify.annotations.Nullable;

/** The call of an annotated method that a value comes from or is meant for. */
public interface Origin {
  MethodInspector inspector();

  @Nullable Object[] arguments();
}
