package sparksmop.internal.matrix.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.scan.PartialScan;

/** What all sources share: the shape, and the way from columns found to columns asked for. */
public abstract class ShapedSource implements ColumnSource {
  private final Shape shape;

  protected ShapedSource(Shape shape) {
    this.shape = shape;
  }

  /** The bytes of the stored columns, which is what a scan reads; 0 if none are stored. */
  public abstract long storedBytes();

  /** The columns with these ascending ids, by id. Empty ones may be left out. */
  protected abstract Map<Long, Column> find(long[] ids);

  @Override
  public final List<Column> fetch(long[] ids) {
    return inOrder(ids, find(ids));
  }

  @Override
  public void checkCancelled() {
    checkInterrupted(Thread.currentThread());
  }

  static void checkInterrupted(Thread solver) {
    if (solver.isInterrupted()) {
      throw new CancellationException("the solver's thread was interrupted");
    }
  }

  @Override
  public final int rows() {
    return shape.rows();
  }

  @Override
  public final long columns() {
    return shape.columns();
  }

  @Override
  public final int inputColumns() {
    return shape.inputColumns();
  }

  @Override
  public final double[] labels() {
    return shape.labels();
  }

  @Override
  public final List<double[]> allLabels() {
    return shape.facts().labels();
  }

  @Override
  public final long @Nullable [] foldGroups() {
    return shape.facts().foldGroups();
  }

  @Override
  public final double @Nullable [] rowWeights() {
    return shape.weights();
  }

  @Override
  public final int @Nullable [] dealingOrder() {
    return shape.dealingOrder();
  }

  @Override
  public final LossFacts lossFacts() {
    return shape.facts().forLoss();
  }

  @Override
  public final PhraseSpan phrases() {
    return shape.phrases();
  }

  @Override
  public final long fingerprint() {
    return shape.fingerprint();
  }

  /** The result of a scan, given the columns of its candidates. */
  protected static ScanResult result(PartialScan findings, Map<Long, Column> columns) {
    return new ScanResult(
        inOrder(findings.ids(), columns),
        findings.largest(),
        findings.histograms(),
        findings.runs());
  }

  private static List<Column> inOrder(long[] ids, Map<Long, Column> found) {
    List<Column> columns = new ArrayList<>(ids.length);
    for (long id : ids) {
      Column column = found.get(id);
      columns.add(column != null ? column : new Column(id, new int[0], new double[0]));
    }
    return columns;
  }
}
