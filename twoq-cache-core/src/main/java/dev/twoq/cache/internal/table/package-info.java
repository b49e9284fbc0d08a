/** Finds a node by its key, with one writer at a time and readers that never wait. Not API. */
@NullMarked
package dev.twoq.cache.internal.table;

import org.jspecify.annotations.NullMarked;
