package sparksmop.internal.io.mtx;

import static sparksmop.internal.io.mtx.MatrixMarketParser.NO_PLACE;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.RowAssembly;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;

/** The matrix A, from a file that holds it or its transpose. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
record MatrixMarketFile(
    Reading reading, TextFile file, MatrixMarketHeader header, boolean transposed) {
  static MatrixMarketFile open(Reading reading, TextFile file) {
    InputOptions options = reading.options();
    return new MatrixMarketFile(
        reading,
        file,
        MatrixMarketHeader.read(reading.storage(), file),
        options.table().transpose() || options.earlier().transposed());
  }

  int rows() {
    return transposed ? header.columns() : header.rows();
  }

  int columns() {
    return transposed ? header.rows() : header.columns();
  }

  /** The rows of A, with these facts. An entry that is given twice is refused. */
  JavaRDD<RowBlock> blocks(RowFacts facts) {
    Splits splits = new Splits(reading, List.of(file));
    Map<Long, Long> entriesBefore = countEntries(splits);
    long count = header.entries() * (header.mirror() == 0 ? 1 : 2);
    JavaRDD<long[]> entries = entries(splits, entriesBefore, NO_PLACE);
    RowAssembly assembly =
        new RowAssembly(
            reading,
            transposed ? entries.map(EntryBatcher::transposed) : entries,
            count,
            facts,
            columns());
    OptionalLong repeat = assembly.firstRepeat();
    if (repeat.isPresent()) {
      long place = transposed ? EntryBatcher.mirrored(repeat.getAsLong()) : repeat.getAsLong();
      ReadJobs.failInOrder(entries(splits, entriesBefore, place), file.name());
    }
    return assembly.blocks();
  }

  /** The entries above each split, by its start. This is also how a cut-off file is noticed. */
  private Map<Long, Long> countEntries(Splits splits) {
    Map<Long, Long> before = new HashMap<>();
    long total = 0;
    for (Map.Entry<Long, Long> split : splits.countLines(header::isData).entrySet()) {
      before.put(split.getKey(), total);
      total += split.getValue();
    }
    header.requireEntries(total, file);
    return before;
  }

  private JavaRDD<long[]> entries(Splits splits, Map<Long, Long> before, long repeated) {
    MatrixMarketHeader matrix = header;
    return splits.parse(
        split ->
            new MatrixMarketParser(
                matrix, split.file().options(), before.getOrDefault(split.start(), 0L), repeated));
  }
}
