/** The interfaces through which a cluster takes part in a cache's writes and misses. Not API. */
@NullMarked
package dev.twoq.spring.internal.remote;

import org.jspecify.annotations.NullMarked;
