/** The lock, and other tools for threads that know nothing of caches. Not API. */
@NullMarked
package dev.twoq.cache.internal.concurrent;

import org.jspecify.annotations.NullMarked;
