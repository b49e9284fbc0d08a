/** JCache's statistics and MBeans. */
@NullMarked
package dev.twoq.jcache.internal.management;

import org.jspecify.annotations.NullMarked;
