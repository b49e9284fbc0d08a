/** Hit ratios, from replaying traces through the real caches. */
@NullMarked
package dev.twoq.benchmarks.replay;

import org.jspecify.annotations.NullMarked;
