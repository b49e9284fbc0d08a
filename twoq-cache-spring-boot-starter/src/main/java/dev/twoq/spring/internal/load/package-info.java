/** Turns a miss into a stored value. It starts at {@code LoadCoordinator}. Not API. */
@NullMarked
package dev.twoq.spring.internal.load;

import org.jspecify.annotations.NullMarked;
