package dev.twoq.spring.internal.interceptor;

import org.jspecify.annotations.Nullable;

/** The rest of a call, which returns or throws as its method does. */
interface Proceeding {
  @Nullable Object proceed() throws Throwable;
}
