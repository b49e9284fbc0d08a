/** Copies, background threads and other small helpers. */
@NullMarked
package dev.twoq.jcache.internal.support;

import org.jspecify.annotations.NullMarked;
