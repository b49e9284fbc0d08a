package dev.twoq.spring.internal.call;

import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.PendingRefreshes;

/** An entry that was served although it is due, and whose refresh is this call's to start. */
record DueEntry(CacheStore store, Object id, PendingRefreshes.Ticket ticket) {}
