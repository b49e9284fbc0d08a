/** Reads and checks the {@code twoq.*} properties. Not API. */
@NullMarked
package dev.twoq.spring.internal.settings;

import org.jspecify.annotations.NullMarked;
