/** The adapter from Spring's {@code Cache} to the core, and the registry of caches. Not API. */
@NullMarked
package dev.twoq.spring.internal.cache;

import org.jspecify.annotations.NullMarked;
