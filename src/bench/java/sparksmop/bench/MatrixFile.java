package sparksmop.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.Rows;

/** A real data set, mapped from the file that smopbench/real/datasets.py writes and describes. */
public final class MatrixFile {
  private static final int HEADER_BYTES = 4 * Integer.BYTES;

  private final int columns;
  private final int entries;
  private final double[] labels;
  private final DoubleBuffer values;

  /** Each entry's column, and then each row's start; empty if the matrix is dense. */
  private final IntBuffer indices;

  private final String file;

  public MatrixFile(String file) throws IOException {
    this.file = file;
    try (FileChannel channel = FileChannel.open(Path.of(file))) {
      ByteBuffer bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
      bytes.order(ByteOrder.LITTLE_ENDIAN);
      labels = new double[bytes.getInt()];
      columns = bytes.getInt();
      entries = bytes.getInt();
      values = bytes.position(HEADER_BYTES).asDoubleBuffer().get(labels).slice();
      int end = HEADER_BYTES + Double.BYTES * (labels.length + entries);
      indices = bytes.position(entries == 0 ? bytes.limit() : end).asIntBuffer();
    }
  }

  /** All rows, with the file's labels. */
  public Rows rows(JavaSparkContext context) {
    return rows(context, IntStream.range(0, labels.length).toArray(), new double[][] {labels});
  }

  /** The given rows, with each label's values in them. The tasks read the file themselves. */
  public Rows rows(JavaSparkContext context, int[] rows, double[][] rowLabels) {
    int rowEntries = entries == 0 ? columns : entries / labels.length;
    int step = Math.max(1, RowBlock.ENTRIES / rowEntries);
    List<Integer> firsts =
        IntStream.iterate(0, first -> first < rows.length, first -> first + step).boxed().toList();
    String path = file;
    return new Rows(
        context
            .parallelize(firsts)
            .map(
                first -> {
                  int end = Math.min(first + step, rows.length);
                  return new MatrixFile(path)
                      .block(
                          Arrays.copyOfRange(rows, first, end),
                          Arrays.stream(rowLabels)
                              .map(label -> Arrays.copyOfRange(label, first, end))
                              .toArray(double[][]::new));
                }),
        true);
  }

  private RowBlock block(int[] rows, double[][] rowLabels) {
    int most = Arrays.stream(rows).map(row -> start(row + 1) - start(row)).sum();
    int[] starts = new int[rows.length + 1];
    int[] blockColumns = new int[most];
    double[] blockValues = new double[most];
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      int from = start(rows[i]);
      int to = start(rows[i] + 1);
      for (int k = from; k < to; k++) {
        blockValues[count] = values.get(k);
        blockColumns[count] = entries == 0 ? k - from : indices.get(k);
        count += blockValues[count] == 0 ? 0 : 1;
      }
      starts[i + 1] = count;
    }
    return new RowBlock(
        new RowFacts(rowLabels, null, null, null),
        starts,
        Arrays.copyOf(blockColumns, count),
        Arrays.copyOf(blockValues, count),
        columns);
  }

  private int start(int row) {
    return entries == 0 ? row * columns : indices.get(entries + row);
  }
}
