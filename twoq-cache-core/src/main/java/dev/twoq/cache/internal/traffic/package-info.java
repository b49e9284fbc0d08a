/** How the advisor and a budget hear of a sample of the traffic. Not API. */
@NullMarked
package dev.twoq.cache.internal.traffic;

import org.jspecify.annotations.NullMarked;
