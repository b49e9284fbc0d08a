/**
 * A JCache (JSR-107) provider whose caches are always bounded. Start at {@link
 * dev.twoq.jcache.TwoQConfiguration}. Packages named {@code internal} may change in any release.
 */
@NullMarked
package dev.twoq.jcache;

import org.jspecify.annotations.NullMarked;
