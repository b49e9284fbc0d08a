package dev.twoq.spring.internal.aot;

import dev.twoq.spring.internal.cluster.redis.client.JedisFields;
import dev.twoq.spring.internal.settings.OtherProviders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.core.type.classreading.SimpleMetadataReaderFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Tells a native image what the library reaches by reflection in every application. */
public final class LibraryHints implements RuntimeHintsRegistrar {
  private static final String CORE_CLASSES = "classpath*:dev/twoq/cache/internal/**/*.class";

  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
    registerFields(hints, SimpleKey.class);
    hints
        .reflection()
        .registerTypeIfPresent(
            classLoader,
            OtherProviders.CAFFEINE_SPEC,
            type -> type.withMethod(OtherProviders.SPEC_TEXT, List.of(), ExecutableMode.INVOKE));
    for (JedisFields each : JedisFields.values()) {
      hints
          .reflection()
          .registerTypeIfPresent(classLoader, each.owner, type -> type.withField(each.field));
    }
    try {
      registerOwnersOfHandles(hints, classLoader);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A class of the core makes handles only for its own fields. A list of them would go stale. */
  private static void registerOwnersOfHandles(RuntimeHints hints, @Nullable ClassLoader classLoader)
      throws IOException {
    MetadataReaderFactory readers = new SimpleMetadataReaderFactory(classLoader);
    for (Resource file :
        new PathMatchingResourcePatternResolver(classLoader).getResources(CORE_CLASSES)) {
      Class<?> type =
          ClassUtils.resolveClassName(
              readers.getMetadataReader(file).getClassMetadata().getClassName(), classLoader);
      if (Arrays.stream(type.getDeclaredFields())
          .anyMatch(field -> field.getType() == VarHandle.class)) {
        registerFields(hints, type);
      }
    }
  }

  private static void registerFields(RuntimeHints hints, Class<?> type) {
    ReflectionUtils.doWithFields(
        type, hints.reflection()::registerField, field -> !Modifier.isStatic(field.getModifiers()));
  }
}
