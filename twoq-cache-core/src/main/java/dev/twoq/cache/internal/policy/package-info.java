/** Eviction policies: single-threaded classes that order entries and name victims. Not API. */
@NullMarked
package dev.twoq.cache.internal.policy;

import org.jspecify.annotations.NullMarked;
