package sparksmop.internal.solver.problem;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/**
 * Several labels as one problem, in their {@link LabelLayout}. Its scanners take a scaling of the
 * input's own rows and columns, and score a column's correlations with all labels by their norm.
 * Closing it leaves the source open.
 */
public final class JointSource implements ColumnSource {
  private final ColumnSource source;
  private final LabelLayout layout;
  private final double[] labels;
  private final double[] weights;

  public JointSource(ColumnSource source, List<double[]> labels, double[] rowWeights) {
    this.source = source;

    layout = new LabelLayout(labels.size(), source.rows());
    this.labels = layout.join(labels);
    weights = layout.join(Collections.nCopies(labels.size(), rowWeights));
  }

  public LabelLayout layout() {
    return layout;
  }

  @Override
  public int rows() {
    return labels.length;
  }

  @Override
  public long columns() {
    return source.columns() * layout.labels();
  }

  @Override
  public int inputColumns() {
    return source.inputColumns();
  }

  @Override
  public double[] labels() {
    return labels;
  }

  @Override
  public double[] rowWeights() {
    return weights;
  }

  /** A row is in the same fold for every label. */
  @Override
  public long @Nullable [] foldGroups() {
    long[] given = source.foldGroups();

    long[] groups = new long[rows()];
    Arrays.setAll(groups, i -> given == null ? i % layout.rows() : given[i % layout.rows()]);
    return groups;
  }

  @Override
  public long fingerprint() {
    return source.fingerprint() + Arrays.hashCode(labels);
  }

  @Override
  public Scanner scanner(Scaling scaling) {
    return new JointScanner(source.scanner(scaling));
  }

  @Override
  public List<ScanResult> scanTogether(List<Scanner> scanners, List<ScanRequest> requests) {
    List<Scanner> inputs =
        scanners.stream().map(scanner -> ((JointScanner) scanner).input).toList();
    List<ScanRequest> split = requests.stream().map(this::byLabel).toList();
    List<ScanResult> results = source.scanTogether(inputs, split);
    return results.stream().map(this::forEachLabel).toList();
  }

  @Override
  public List<Column> fetch(long[] ids) {
    return forEachLabel(source.fetch(inputIds(ids))).stream()
        .filter(column -> Arrays.binarySearch(ids, column.id()) >= 0)
        .toList();
  }

  @Override
  public void checkCancelled() {
    source.checkCancelled();
  }

  @Override
  public void close() {}

  private ScanRequest byLabel(ScanRequest request) {
    int count = layout.labels();

    double[][] residuals = new double[count * request.residuals().length][];
    Arrays.setAll(residuals, r -> layout.part(request.residuals()[r / count], r % count));
    Scoring rowNorms = new Scoring(request.scoring().nonNegative(), 0, true, count);
    int limit = Math.max(1, request.limit() / count);
    return ScanRequest.of(residuals, request.floors(), rowNorms, inputIds(request.known()), limit);
  }

  private ScanResult forEachLabel(ScanResult result) {
    return new ScanResult(
        forEachLabel(result.candidates()), result.largest(), result.histograms(), result.runs());
  }

  private List<Column> forEachLabel(List<Column> columns) {
    return columns.stream().flatMap(column -> layout.forEachLabel(column).stream()).toList();
  }

  private long[] inputIds(long[] ids) {
    return Arrays.stream(ids).map(layout::inputId).distinct().toArray();
  }

  private final class JointScanner implements Scanner {
    private final Scanner input;

    JointScanner(Scanner input) {
      this.input = input;
    }

    @Override
    public ScanResult scan(ScanRequest request) {
      return scanTogether(List.of(this), List.of(request)).get(0);
    }

    @Override
    public void close() {
      input.close();
    }
  }
}
