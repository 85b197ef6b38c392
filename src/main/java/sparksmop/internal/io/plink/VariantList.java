package sparksmop.internal.io.plink;

import java.util.function.Consumer;

/** The variants of one file set, in the order of their calls. It can be read again and again. */
interface VariantList {
  /** The file's name, for messages. */
  String name();

  /** Gives its place to any BadValue that the visitor throws. */
  void visit(Consumer<Entry> visitor);

  /** A variant while it is being visited. Most passes need only a part of it. */
  interface Entry {
    String id();

    long idHash();

    boolean hasTwoAlleles();

    Variant variant();
  }
}
