/** The transport of invalidations over PostgreSQL's LISTEN and NOTIFY. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.postgres;

import org.jspecify.annotations.NullMarked;
