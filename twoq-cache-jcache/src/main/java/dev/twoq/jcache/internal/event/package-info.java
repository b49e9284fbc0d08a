/** Tells entry listeners what has changed. */
@NullMarked
package dev.twoq.jcache.internal.event;

import org.jspecify.annotations.NullMarked;
