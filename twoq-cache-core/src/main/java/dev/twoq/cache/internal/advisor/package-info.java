/** Miniature simulations of other settings on a sample of live traffic. Not API. */
@NullMarked
package dev.twoq.cache.internal.advisor;

import org.jspecify.annotations.NullMarked;
