/**
 * Makes loads observations, and carries a caller's context to other threads. Both of Micrometer's
 * libraries are optional. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.tracing;

import org.jspecify.annotations.NullMarked;
