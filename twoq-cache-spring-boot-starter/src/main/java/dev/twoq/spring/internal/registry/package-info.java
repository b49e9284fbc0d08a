/** Creates, configures and administers the caches of one manager. Not API. */
@NullMarked
package dev.twoq.spring.internal.registry;

import org.jspecify.annotations.NullMarked;
