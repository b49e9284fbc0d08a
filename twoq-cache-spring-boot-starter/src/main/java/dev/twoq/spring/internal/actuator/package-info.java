/**
 * The endpoint, the dashboard, health and meters. They read snapshots and never count as a use. Not
 * API.
 */
@NullMarked
package dev.twoq.spring.internal.actuator;

import org.jspecify.annotations.NullMarked;
