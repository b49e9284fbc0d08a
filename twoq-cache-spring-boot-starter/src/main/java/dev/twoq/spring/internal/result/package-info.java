/**
 * Adapts the ways in which a method gives its result: at once, as a future or as a publisher. Not
 * API.
 */
@NullMarked
package dev.twoq.spring.internal.result;

import org.jspecify.annotations.NullMarked;
