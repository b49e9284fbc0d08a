package dev.twoq.jcache.internal.support;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Set;
import java.util.UUID;
import javax.cache.CacheException;

/**
 * Converts between the application's objects and the form in which they are stored.
 *
 * <p>By reference, the two are the same. By value, the stored form is the serialized bytes, unless
 * the object is known to be immutable. Only bytes that this class wrote are ever deserialized.
 */
public final class Copier {
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class);

  private final String cacheName;
  private final boolean byValue;
  private final ClassLoader classLoader;

  public Copier(String cacheName, boolean byValue, ClassLoader classLoader) {
    this.cacheName = cacheName;
    this.byValue = byValue;
    this.classLoader = classLoader;
  }

  public Object toStored(Object object) {
    if (!byValue || IMMUTABLE.contains(object.getClass())) {
      return object;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    } catch (IOException failure) {
      throw new CacheException(
          "Cache '%s' stores by value, but cannot serialize a %s. Make it Serializable, or use setStoreByValue(false)"
              .formatted(cacheName, object.getClass().getName()),
          failure);
    }
    return bytes.toByteArray();
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T fromStored(Object stored) {
    if (!byValue || !(stored instanceof byte[] bytes)) {
      return (T) stored;
    }
    try (ObjectInputStream in = new Input(bytes)) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException failure) {
      throw new CacheException(
          "Cache '%s' stores by value, but cannot deserialize an object with its manager's class loader"
              .formatted(cacheName),
          failure);
    }
  }

  /** Keys are stored as objects, since the core compares them. */
  public <T> T copyKey(T key) {
    return fromStored(toStored(key));
  }

  /** Looks for classes in the manager's class loader first. */
  private final class Input extends ObjectInputStream {
    Input(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass type)
        throws IOException, ClassNotFoundException {
      try {
        return Class.forName(type.getName(), false, classLoader);
      } catch (ClassNotFoundException notThere) {
        return super.resolveClass(type); // It knows the primitive types.
      }
    }

    @Override
    @SuppressWarnings("deprecation") // The stream needs a proxy's class, and not an instance.
    protected Class<?> resolveProxyClass(String[] names)
        throws IOException, ClassNotFoundException {
      try {
        Class<?>[] interfaces = new Class<?>[names.length];
        for (int i = 0; i < names.length; i++) {
          interfaces[i] = Class.forName(names[i], false, classLoader);
        }
        return Proxy.getProxyClass(classLoader, interfaces);
      } catch (ClassNotFoundException | IllegalArgumentException notThere) {
        return super.resolveProxyClass(names);
      }
    }
  }
}
