/**
 * A concurrent, scan-resistant cache. Start at {@link dev.twoq.cache.TwoQCache#builder()}.
 *
 * <p>This package is the core's whole public API. Packages named {@code internal} may change in any
 * release.
 */
@NullMarked
package dev.twoq.cache;

import org.jspecify.annotations.NullMarked;
