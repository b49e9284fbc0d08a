/** JCache's manager and cache, with loaders, writers and entry processors. */
@NullMarked
package dev.twoq.jcache.internal;

import org.jspecify.annotations.NullMarked;
