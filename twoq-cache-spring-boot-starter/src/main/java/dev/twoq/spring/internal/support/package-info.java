/** Small helpers that know nothing of the other packages. Not API. */
@NullMarked
package dev.twoq.spring.internal.support;

import org.jspecify.annotations.NullMarked;
