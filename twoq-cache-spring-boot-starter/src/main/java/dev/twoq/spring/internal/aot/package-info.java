/** Hints for a native image. Not API. */
@NullMarked
package dev.twoq.spring.internal.aot;

import org.jspecify.annotations.NullMarked;
