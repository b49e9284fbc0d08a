package dev.twoq.spring.internal.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.twoq.spring.TwoQCacheManager;
import java.lang.reflect.Modifier;
import org.junit.jupiter.api.Test;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.support.NoOpCacheManager;

class ManagerAccessTest {
  private final TwoQCacheManager manager = new TwoQCacheManager();

  @Test
  void eachManagerHasItsOwnRegistry() {
    Cache cache = manager.getCache("a");
    assertThat(ManagerAccess.registryOf(manager).find("a").cache()).isSameAs(cache);
    assertThat(ManagerAccess.registryOf(new TwoQCacheManager()).find("a")).isNull();
  }

  @Test
  void theRegistryIsFoundBehindProxies() {
    Object inner = new ProxyFactory(manager).getProxy();
    CacheManager outer = (CacheManager) new ProxyFactory(inner).getProxy();
    assertThat(ManagerAccess.registryOf(outer)).isSameAs(ManagerAccess.registryOf(manager));
  }

  @Test
  void anotherProvidersManagerIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ManagerAccess.registryOf(new NoOpCacheManager()))
        .withMessageContainingAll("NoOpCacheManager", "must be a TwoQCacheManager");
  }

  @Test
  void accessCannotBeGrantedAgain() {
    assertThatIllegalStateException().isThrownBy(() -> ManagerAccess.grant(candidate -> null));
  }

  @Test
  void theManagerShowsNoInternalType() {
    assertThat(TwoQCacheManager.class.getSuperclass()).isEqualTo(Object.class);
    assertThat(TwoQCacheManager.class.getInterfaces())
        .noneMatch(type -> type.getName().contains(".internal."));
    assertThat(TwoQCacheManager.class.getDeclaredMethods())
        .filteredOn(method -> (method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0)
        .isNotEmpty()
        .noneMatch(method -> method.toGenericString().contains(".internal."));
  }
}
