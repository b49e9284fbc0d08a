package dev.twoq.spring.internal.cache;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What a {@link Link} says of the tags of its result.
 *
 * @param names gives them once there is a result
 * @param storedUnder hears of the manager whose cache the link has reached, which may be hidden
 *     behind wrappers
 */
public record Tagging(Supplier<List<String>> names, Consumer<TagEvictor> storedUnder) {}
