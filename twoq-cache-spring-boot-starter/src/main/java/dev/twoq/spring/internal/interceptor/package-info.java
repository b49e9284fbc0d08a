/**
 * The annotation path. Not API. {@code TwoQInterceptor} answers simple hits itself, and leaves all
 * else to Spring's code, with caches and an invoker that link each miss to its put.
 */
@NullMarked
package dev.twoq.spring.internal.interceptor;

import org.jspecify.annotations.NullMarked;
