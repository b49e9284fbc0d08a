/**
 * Finds caching bugs at start-up, from the annotations and the bytecode of the application's beans.
 * Not API.
 */
@NullMarked
package dev.twoq.spring.internal.checks;

import org.jspecify.annotations.NullMarked;
