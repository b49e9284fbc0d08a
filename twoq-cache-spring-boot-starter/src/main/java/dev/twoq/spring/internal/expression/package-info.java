/** Evaluates the SpEL of cache annotations. Not API. */
@NullMarked
package dev.twoq.spring.internal.expression;

import org.jspecify.annotations.NullMarked;
