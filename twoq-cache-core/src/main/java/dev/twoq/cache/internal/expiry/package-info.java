/** The clock, the deadlines on a node, and the index that finds those that have passed. Not API. */
@NullMarked
package dev.twoq.cache.internal.expiry;

import org.jspecify.annotations.NullMarked;
