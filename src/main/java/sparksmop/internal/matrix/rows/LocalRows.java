package sparksmop.internal.matrix.rows;

import breeze.linalg.CSCMatrix;
import breeze.linalg.Matrix;
import breeze.linalg.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/** Copies a matrix of this process into checked row blocks. */
public final class LocalRows {
  private LocalRows() {}

  public static List<RowBlock> of(double[][] a, double[] b, double @Nullable [] weights) {
    int width = a.length == 0 || a[0] == null ? 0 : a[0].length;
    return gather(
        a.length,
        width,
        b,
        weights,
        (builder, row) -> {
          if (a[row] == null) {
            throw builder.refusal("it is null");
          }
          if (a[row].length != width) {
            throw builder.refusal("it has " + a[row].length + " features, the first " + width);
          }
          builder.addAll(a[row]);
        });
  }

  public static List<RowBlock> of(Matrix<?> a, Vector<?> b) {
    double[] labels = IntStream.range(0, b.length()).mapToDouble(i -> number(b.apply(i))).toArray();
    if (a instanceof CSCMatrix<?> sparse) {
      return gather(a.rows(), a.cols(), labels, null, sparseRows(sparse));
    }
    return gather(
        a.rows(),
        a.cols(),
        labels,
        null,
        (builder, row) -> {
          for (int column = 0; column < a.cols(); column++) {
            builder.add(column, number(a.apply(row, column)));
          }
        });
  }

  /** The same rows, of which those with equal groups share a fold. */
  public static List<RowBlock> withFoldGroups(List<RowBlock> blocks, long[] groups) {
    return amended(
        blocks, "fold groups", groups.length, (facts, row) -> facts.foldGroup(groups[row]));
  }

  /** The same rows with one more label, which is NaN where it is missing. */
  public static List<RowBlock> withLabel(List<RowBlock> blocks, double[] labels) {
    if (Arrays.stream(labels).anyMatch(Double::isInfinite)) {
      throw new InvalidInputException("a label is infinite; correct it, or make it NaN");
    }
    int which = blocks.isEmpty() ? 0 : blocks.get(0).facts().labels().size();
    return amended(
        blocks, "labels", labels.length, (facts, row) -> facts.label(which, labels[row]));
  }

  public static List<RowBlock> withOffsets(List<RowBlock> blocks, double[] offsets) {
    for (int row = 0; row < offsets.length; row++) {
      if (!Double.isFinite(offsets[row])) {
        throw new InvalidInputException(
            "the offset at index %s is %s; correct it".formatted(row, offsets[row]));
      }
    }
    return amended(blocks, "offsets", offsets.length, (facts, row) -> facts.offset(offsets[row]));
  }

  public static List<RowBlock> withEvents(List<RowBlock> blocks, boolean[] events) {
    return amended(
        blocks, "events", events.length, (facts, row) -> facts.event(events[row] ? 1 : 0));
  }

  public static List<RowBlock> withStrata(List<RowBlock> blocks, String[] strata) {
    return amended(blocks, "strata", strata.length, (facts, row) -> facts.stratum(strata[row]));
  }

  private static List<RowBlock> amended(
      List<RowBlock> blocks, String what, int length, ObjIntConsumer<RowFacts.Builder> amend) {
    checkLength(what, length, blocks.stream().mapToInt(RowBlock::rows).sum());
    List<RowBlock> amended = new ArrayList<>();
    int next = 0;
    for (RowBlock block : blocks) {
      RowFacts.Builder facts = new RowFacts.Builder();
      for (int row = 0; row < block.rows(); row++) {
        amend.accept(facts.copy(block.facts(), row), next++);
        facts.endRow();
      }
      amended.add(block.withFacts(facts.take()));
    }
    return amended;
  }

  /** Sorts the stored entries by row, in time that does not grow with the zeros. */
  private static ObjIntConsumer<RowBlockBuilder> sparseRows(CSCMatrix<?> a) {
    int[] columnStarts = a.colPtrs();
    int[] rows = a.rowIndices();
    int entries = columnStarts[a.cols()];
    int[] starts = new int[a.rows() + 1];
    for (int k = 0; k < entries; k++) {
      starts[rows[k] + 1]++;
    }
    for (int row = 0; row < a.rows(); row++) {
      starts[row + 1] += starts[row];
    }
    int[] next = starts.clone();
    int[] columns = new int[entries];
    double[] values = new double[entries];
    Object data = a.data();
    for (int column = 0; column < a.cols(); column++) {
      for (int k = columnStarts[column]; k < columnStarts[column + 1]; k++) {
        columns[next[rows[k]]] = column;
        values[next[rows[k]]++] =
            data instanceof double[] doubles ? doubles[k] : number(a.apply(rows[k], column));
      }
    }
    return (builder, row) -> {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        builder.add(columns[k], values[k]);
      }
    };
  }

  private static List<RowBlock> gather(
      int rows,
      int width,
      double[] labels,
      double @Nullable [] weights,
      ObjIntConsumer<RowBlockBuilder> addFeatures) {
    checkLength("labels", labels.length, rows);
    checkLength("weights", weights == null ? rows : weights.length, rows);
    AtomicInteger open = new AtomicInteger();
    RowBlockBuilder builder =
        new RowBlockBuilder(weights != null, () -> "the row at index " + open);
    List<RowBlock> blocks = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      open.set(row);
      addFeatures.accept(builder, row);
      builder.endRow(labels[row], weights == null ? 1 : weights[row]);
      if (builder.isFull() || row == rows - 1) {
        blocks.add(builder.build(width));
      }
    }
    return blocks;
  }

  private static void checkLength(String what, int length, int rows) {
    if (length != rows) {
      throw new InvalidInputException(
          "the matrix has " + rows + " rows, but there are " + length + " " + what);
    }
  }

  private static double number(Object element) {
    if (element instanceof Number number) {
      return number.doubleValue();
    }
    throw new InvalidInputException("a Breeze matrix or vector must hold numbers, not " + element);
  }
}
