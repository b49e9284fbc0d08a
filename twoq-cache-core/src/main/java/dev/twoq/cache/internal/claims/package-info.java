/** The right of a miss to store its result, which a write or a removal cancels. Not API. */
@NullMarked
package dev.twoq.cache.internal.claims;

import org.jspecify.annotations.NullMarked;
