package sparksmop.internal.ml.saved;

import org.apache.hadoop.fs.Path;

/**
 * A saved stage is one line of JSON under metadata/: the fields that Spark's Pipeline reader
 * expects, a format version and, for a model, its numbers. Spark's own helpers for this are private
 * and differ between its versions.
 */
final class StageFormat {
  /**
   * Version 1 has only the squared and the logistic loss, and no offsets. Version 2 has no text,
   * and no model from a result folder.
   */
  static final int VERSION = 3;

  private StageFormat() {}

  static String metadataPath(String stagePath) {
    return new Path(stagePath, "metadata").toString();
  }
}
