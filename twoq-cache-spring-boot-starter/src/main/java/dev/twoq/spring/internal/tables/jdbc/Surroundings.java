package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tables.effects.Databases;
import dev.twoq.spring.internal.tables.sessions.Sessions;

/** What all the wrappers of one application share. */
public record Surroundings(Databases databases, Sessions sessions, Evictions evictions) {}
