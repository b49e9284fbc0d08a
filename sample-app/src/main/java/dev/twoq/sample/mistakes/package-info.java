/** Caching bugs that are planted on purpose, for the profile {@code mistakes}. */
@NullMarked
package dev.twoq.sample.mistakes;

import org.jspecify.annotations.NullMarked;
