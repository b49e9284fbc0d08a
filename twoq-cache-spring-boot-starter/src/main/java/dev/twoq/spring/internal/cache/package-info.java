/**
 * Spring's {@code Cache} on a store, and the way to it through other libraries' wrappers. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.cache;

import org.jspecify.annotations.NullMarked;
