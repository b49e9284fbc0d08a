/** Gives the caches of our JCache provider the application's settings. Not API. */
@NullMarked
package dev.twoq.spring.internal.jcache;

import org.jspecify.annotations.NullMarked;
