/** Throughput, latency and memory. */
@NullMarked
package dev.twoq.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
