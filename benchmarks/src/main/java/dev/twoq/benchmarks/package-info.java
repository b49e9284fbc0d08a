/** The simulator and the benchmarks. Not published. */
@NullMarked
package dev.twoq.benchmarks;

import org.jspecify.annotations.NullMarked;
