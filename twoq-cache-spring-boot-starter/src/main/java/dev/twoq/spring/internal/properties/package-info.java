/** Finds the {@code twoq.*} properties and reads their text. Not API. */
@NullMarked
package dev.twoq.spring.internal.properties;

import org.jspecify.annotations.NullMarked;
