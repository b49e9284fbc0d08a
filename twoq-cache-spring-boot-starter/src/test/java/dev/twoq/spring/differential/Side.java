package dev.twoq.spring.differential;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.springframework.aop.support.AopUtils;
import org.springframework.context.ConfigurableApplicationContext;

/** One context, and the calls that a seed stands for. */
final class Side implements AutoCloseable {
  private static final int CALLS = 12;

  /** A method of a proxy. */
  record Target(String name, Object proxy, Method method) {}

  final ConfigurableApplicationContext context;
  final List<Target> targets = new ArrayList<>();
  private final Journal journal;
  private final Source source;
  private final Arguments arguments;
  private final Stores stores;

  Side(String... properties) {
    context = DifferentialApplication.start(properties);
    journal = context.getBean(Journal.class);
    source = context.getBean(Source.class);
    arguments = new Arguments(journal);
    stores = new Stores(context);
    for (String name : context.getBeanDefinitionNames()) {
      Object bean = context.getBean(name);
      if (AopUtils.isAopProxy(bean)) {
        addMethodsOf(bean);
      }
    }
    targets.sort(Comparator.comparing(Target::name));
  }

  private void addMethodsOf(Object proxy) {
    Class<?> targetClass = AopUtils.getTargetClass(proxy);
    Class<?> type = AopUtils.isJdkDynamicProxy(proxy) ? Hierarchy.Repository.class : targetClass;
    for (Method method : type.getMethods()) {
      if (method.getDeclaringClass() != Object.class) {
        method.setAccessible(true);
        String name =
            targetClass.getSimpleName()
                + "."
                + method.getName()
                + Arrays.toString(method.getParameterTypes())
                + method.getReturnType().getSimpleName();
        if (!KnownDifferences.isLeftOut(name)) {
          targets.add(new Target(name, proxy, method));
        }
      }
    }
  }

  /**
   * Starts from empty caches, and calls one method among two others that meet its entries.
   *
   * @return what was observed in each call
   */
  List<List<String>> play(int main, long seed, boolean awkward, boolean traced) {
    stores.empty();
    journal.take();
    Random random = new Random(seed);
    int neighbour = Math.floorMod(main + random.nextInt(21) - 10, targets.size());
    int[] cast = {main, main, main, main, neighbour, random.nextInt(targets.size())};
    // Few enough for arguments to come again.
    long[] argumentSeeds = random.longs(4).toArray();
    List<List<String>> calls = new ArrayList<>();
    try (Trace unused = traced ? new Trace(journal) : null) {
      for (int i = 0; i < CALLS; i++) {
        Target target = targets.get(cast[random.nextInt(cast.length)]);
        Object[] values =
            arguments.draw(
                target.method(),
                new Random(argumentSeeds[random.nextInt(argumentSeeds.length)]),
                awkward);
        Caller caller = KnownDifferences.comparable(Caller.draw(random), target.name());
        journal.note(target.name());
        journal.note("caller " + caller, values);
        source.prepare(random, "v" + i);
        call(target, values, caller);
        calls.add(journal.take());
      }
    }
    return calls;
  }

  private void call(Target target, Object[] values, Caller caller) {
    boolean withPuts = true;
    try {
      withPuts = caller.receive(target.method().invoke(target.proxy(), values), source, journal);
    } catch (InvocationTargetException e) {
      journal.note("threw", e.getCause());
    } catch (IllegalAccessException e) {
      throw new LinkageError(target.name(), e);
    }
    source.release();
    stores.note(journal, withPuts);
  }

  @Override
  public void close() {
    context.close();
  }
}
