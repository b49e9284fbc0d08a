package dev.twoq.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.verify;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CacheDirectoryTest {
  private static CacheRegistry registryWith(String... names) {
    TwoQCacheManager manager = new TwoQCacheManager();
    List.of(names).forEach(manager::getCache);
    return ManagerAccess.registryOf(manager);
  }

  @Test
  void aRequestForOneCacheDoesNotListThemAll() {
    CacheDirectory directory = spy(new CacheDirectory(Map.of("first", registryWith("a"))));
    TwoQEndpoint endpoint = new TwoQEndpoint(directory, true);
    assertThat(endpoint.cache("a").getStatus()).isEqualTo(200);
    assertThat(endpoint.part("a", "advice", null).getStatus()).isEqualTo(200);
    assertThat(endpoint.retune("a", "5", null, null, null, null, null, null).getStatus())
        .isEqualTo(200);
    assertThat(endpoint.evict("a", null).getStatus()).isEqualTo(204);
    verify(directory, never()).all();
  }

  @Test
  void onlyACacheWhoseNameIsTakenAnswersToItsManagersPrefix() {
    Map<String, CacheRegistry> managers = new LinkedHashMap<>();
    managers.put("first", registryWith("a"));
    managers.put("second", registryWith("a", "b"));
    CacheDirectory directory = new CacheDirectory(managers);
    assertThat(directory.find("a").registry()).isSameAs(managers.get("first"));
    assertThat(directory.find("second:a").registry()).isSameAs(managers.get("second"));
    assertThat(directory.find("b").registry()).isSameAs(managers.get("second"));
    assertThat(List.of("first:a", "second:b", "c")).allMatch(name -> directory.find(name) == null);
    assertThat(managers.get("first").names()).containsExactly("a");
  }

  @Test
  void theLookUpAgreesWithTheListOnNamesThatImitatePrefixes() {
    List<String> managerNames = List.of("m", "n", "m:n");
    List<String> names = new ArrayList<>(List.of("a"));
    for (int i = 0; i < 7; i++) {
      names.add("m:" + names.get(i));
      names.add("n:" + names.get(i));
    }
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      Map<String, CacheRegistry> managers = new LinkedHashMap<>();
      managerNames.forEach(manager -> managers.put(manager, randomRegistry(names, random)));
      CacheDirectory directory = new CacheDirectory(managers);
      Map<String, CacheDirectory.Located> all = directory.all();
      for (String prefix : List.of("", "m:", "n:", "m:n:")) {
        for (String name : names) {
          assertThat(directory.find(prefix + name))
              .as("%s%s in round %d", prefix, name, round)
              .isEqualTo(all.get(prefix + name));
        }
      }
    }
  }

  /** Each name is absent, switched off or active. */
  private static CacheRegistry randomRegistry(List<String> names, Random random) {
    TwoQCacheManager manager = new TwoQCacheManager();
    for (String name : names) {
      int draw = random.nextInt(5);
      if (draw == 0) {
        manager.disable(name);
      } else if (draw < 3) {
        manager.configure(name, cache -> cache.size(1));
      }
    }
    manager.afterPropertiesSet();
    return ManagerAccess.registryOf(manager);
  }
}
