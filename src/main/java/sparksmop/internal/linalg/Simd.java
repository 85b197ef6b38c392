package sparksmop.internal.linalg;

import java.util.function.Supplier;

/** Chooses between kernels on the JDK's vector module and their plain counterparts. */
public final class Simd {
  /** Whether the JVM was started with the module, as Spark 4 starts its own. */
  public static final boolean AVAILABLE =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

  private Simd() {}

  /** An instance of the named class of the simd package, or the fallback without the module. */
  public static <T> T load(Class<T> type, String simpleName, Supplier<T> fallback) {
    return AVAILABLE ? load(type, simpleName) : fallback.get();
  }

  /** The same, where the module is there. */
  public static <T> T load(Class<T> type, String simpleName) {
    try {
      return Class.forName("sparksmop.internal.simd." + simpleName)
          .asSubclass(type)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the jar lacks the kernel " + simpleName, e);
    }
  }

  /** Which kernels are in use, for the log. */
  public static String describe() {
    return AVAILABLE
        ? "vector kernels"
        : "scalar kernels (start the JVM with --add-modules=jdk.incubator.vector for faster ones)";
  }
}
