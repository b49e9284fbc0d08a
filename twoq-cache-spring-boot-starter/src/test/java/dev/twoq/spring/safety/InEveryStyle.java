package dev.twoq.spring.safety;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test once for each {@link Style}. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(Style.class)
public @interface InEveryStyle {}
