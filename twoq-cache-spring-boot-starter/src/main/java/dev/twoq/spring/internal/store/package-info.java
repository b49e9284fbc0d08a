/** One cache below Spring's interface: its entries, and the writes to them. Not API. */
@NullMarked
package dev.twoq.spring.internal.store;

import org.jspecify.annotations.NullMarked;
