/** An operator's changes of settings, on this instance and on the others. Not API. */
@NullMarked
package dev.twoq.spring.internal.change;

import org.jspecify.annotations.NullMarked;
