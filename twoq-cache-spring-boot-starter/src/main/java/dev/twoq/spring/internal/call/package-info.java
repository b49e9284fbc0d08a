/** Takes a call through its annotations. It starts at {@code CallPipeline}. Not API. */
@NullMarked
package dev.twoq.spring.internal.call;

import org.jspecify.annotations.NullMarked;
