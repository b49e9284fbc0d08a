/** Keeps JCache's entries in a core cache: their lifetimes, and the locks on their keys. */
@NullMarked
package dev.twoq.jcache.internal.store;

import org.jspecify.annotations.NullMarked;
