/**
 * What the auto-configuration does: it decides whether we provide the caches, makes the managers,
 * and reports on that. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.startup;

import org.jspecify.annotations.NullMarked;
