package dev.twoq.jcache.internal.event;

import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * What happened to an entry, with its key and values in their stored form. For a removal or an
 * expiry, both values are the one that left.
 */
public record Change(EventType type, Object key, Object value, @Nullable Object oldValue) {}
