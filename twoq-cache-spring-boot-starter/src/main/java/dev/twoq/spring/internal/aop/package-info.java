/** Installs our interceptor, and adapts those of others. Not API. */
@NullMarked
package dev.twoq.spring.internal.aop;

import org.jspecify.annotations.NullMarked;
