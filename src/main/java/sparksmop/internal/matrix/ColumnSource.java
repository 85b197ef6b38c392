package sparksmop.internal.matrix;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.rows.LossFacts;

/** The matrix A with its labels, as the solver sees it. Closing releases every cache. */
public interface ColumnSource extends AutoCloseable {
  int rows();

  /** The number of columns, after any polynomial expansion. */
  long columns();

  /** The number of columns before it. */
  int inputColumns();

  /** The vector b. Not to be written to. */
  double[] labels();

  /** Every label, the first being {@link #labels}. One of several is NaN where it is missing. */
  default List<double[]> allLabels() {
    return List.of(labels());
  }

  /** The rows' weights, none negative; null where all are 1. Not to be written to. */
  double @Nullable [] rowWeights();

  /** The same, but never null. */
  default double[] weights() {
    double[] weights = rowWeights();
    return weights == null ? Vectors.filled(rows(), 1) : weights;
  }

  /**
   * For how many rows of the input each row stands, which corrects the degrees of freedom of a
   * standard deviation. Null where each is one.
   */
  default double @Nullable [] multiplicities() {
    return null;
  }

  /** For each row a key, shared by rows that must share a fold; null where there are none. */
  default long @Nullable [] foldGroups() {
    return null;
  }

  default LossFacts lossFacts() {
    return LossFacts.NONE;
  }

  default PhraseSpan phrases() {
    return PhraseSpan.NONE;
  }

  /** A hash of the labels, weights and entries that no partitioning or order of rows changes. */
  long fingerprint();

  /** The order in which the rows are dealt into folds; null for their own. */
  default int @Nullable [] dealingOrder() {
    return null;
  }

  /** Prepares scans of the scaled columns. Several scanners may be open at once. */
  Scanner scanner(Scaling scaling);

  /** Several scans in one pass over the blocks, each by one of this source's scanners. */
  default List<ScanResult> scanTogether(List<Scanner> scanners, List<ScanRequest> requests) {
    return IntStream.range(0, scanners.size())
        .mapToObj(i -> scanners.get(i).scan(requests.get(i)))
        .toList();
  }

  /**
   * The same matrix in this process, if collecting it costs less than a few jobs; otherwise this
   * source. Either way only this source needs closing.
   */
  default ColumnSource collectedIfSmall() {
    return this;
  }

  /** The columns with these ascending ids, in that order, empty ones too. Not a full scan. */
  List<Column> fetch(long[] ids);

  /** Throws if the caller has cancelled the work. Cheap: the driver's loops call it often. */
  default void checkCancelled() {}

  @Override
  void close();

  /** Scans under one scaling, whose factors it may cache until closed. */
  interface Scanner extends AutoCloseable {
    ScanResult scan(ScanRequest request);

    @Override
    void close();
  }
}
