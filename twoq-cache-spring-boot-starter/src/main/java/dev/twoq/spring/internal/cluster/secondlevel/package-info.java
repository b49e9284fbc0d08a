/** Keeps values in a store that all instances share, behind each one's local cache. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.secondlevel;

import org.jspecify.annotations.NullMarked;
