/** Taking keys apart, and finding the keys that an operator names as text. Not API. */
@NullMarked
package dev.twoq.spring.internal.keys;

import org.jspecify.annotations.NullMarked;
