/** Ours and the peers behind one interface. */
@NullMarked
package dev.twoq.benchmarks.caches;

import org.jspecify.annotations.NullMarked;
