package sparksmop.internal.io.file;

import java.util.Locale;
import sparksmop.InvalidInputException;

/** How an input is stored. */
public enum Format {
  LIBSVM,
  CSV,
  TSV,
  PARQUET,
  ORC,
  TABLE,
  MTX;

  /** The format of this name, in any letter case. */
  public static Format named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "libsvm", "svmlight", "svm" -> LIBSVM;
      case "csv" -> CSV;
      case "tsv" -> TSV;
      case "parquet" -> PARQUET;
      case "orc" -> ORC;
      case "table" -> TABLE;
      case "mtx", "matrix-market" -> MTX;
      default ->
          throw new InvalidInputException(
              "--format must be libsvm, csv, tsv, parquet, orc, table or mtx, but is " + name);
    };
  }
}
