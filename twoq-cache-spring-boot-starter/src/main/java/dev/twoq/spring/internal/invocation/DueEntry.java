package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.PendingRefreshes;

/** An entry that was served although it is due, and whose refresh is this call's to start. */
public record DueEntry(CacheStore store, Object id, PendingRefreshes.Ticket ticket) {}
