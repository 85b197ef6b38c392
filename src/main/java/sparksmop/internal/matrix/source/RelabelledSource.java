package sparksmop.internal.matrix.source;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * A source with other values for its labels and row weights. Closing it leaves that source open.
 */
public class RelabelledSource implements ColumnSource {
  private final ColumnSource source;
  private final List<double[]> labels;

  private final double @Nullable [] weights;

  public RelabelledSource(ColumnSource source, List<double[]> labels, double @Nullable [] weights) {
    this.weights = weights;
    this.source = source;
    this.labels = labels;
  }

  /** The same source, which runs this when it is closed. */
  public static ColumnSource closing(ColumnSource source, Runnable onClose) {
    return new RelabelledSource(source, source.allLabels(), source.rowWeights()) {
      @Override
      public void close() {
        onClose.run();
      }
    };
  }

  @Override
  public int rows() {
    return source.rows();
  }

  @Override
  public long columns() {
    return source.columns();
  }

  @Override
  public int inputColumns() {
    return source.inputColumns();
  }

  @Override
  public double[] labels() {
    return labels.get(0);
  }

  @Override
  public List<double[]> allLabels() {
    return labels;
  }

  @Override
  public double @Nullable [] rowWeights() {
    return weights;
  }

  @Override
  public long @Nullable [] foldGroups() {
    return source.foldGroups();
  }

  @Override
  public int @Nullable [] dealingOrder() {
    return source.dealingOrder();
  }

  @Override
  public LossFacts lossFacts() {
    return source.lossFacts();
  }

  @Override
  public PhraseSpan phrases() {
    return source.phrases();
  }

  @Override
  public long fingerprint() {
    long hash = source.fingerprint();
    for (int label = 0; label < labels.size(); label++) {
      // A sum, which the order of the rows does not change.
      double[] own = labels.get(label);
      double[] given = source.allLabels().get(label);
      hash =
          RowSummary.mix(
              hash
                  + IntStream.range(0, own.length)
                      .mapToLong(
                          i ->
                              RowSummary.mix(
                                  Double.doubleToLongBits(own[i])
                                      + RowSummary.mix(Double.doubleToLongBits(given[i]))))
                      .sum());
    }
    return hash;
  }

  @Override
  public Scanner scanner(Scaling scaling) {
    return source.scanner(scaling);
  }

  @Override
  public List<ScanResult> scanTogether(List<Scanner> scanners, List<ScanRequest> requests) {
    return source.scanTogether(scanners, requests);
  }

  @Override
  public ColumnSource collectedIfSmall() {
    ColumnSource collected = source.collectedIfSmall();
    return collected == source ? this : new RelabelledSource(collected, labels, weights);
  }

  @Override
  public List<Column> fetch(long[] ids) {
    return source.fetch(ids);
  }

  @Override
  public void checkCancelled() {
    source.checkCancelled();
  }

  @Override
  public void close() {}
}
