package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import sparksmop.InvalidInputException;
import sparksmop.internal.cli.InputFlags;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.testing.TestSpark;

/** Writes files and reads them through the flags, as the command line does. */
abstract class InputTestBase {
  /** The problem that most tests write in their own way: each row is b and then A. */
  static final double[][] CLEAN = {{1.5, 2, 0, -0.25}, {-3, 0, 0, 0}, {0.5, 0, 1250.5, 4}};

  @TempDir Path folder;

  /** What was read. Each row is the label and then every column. */
  record Read(
      double[][] rows, double[] weights, List<String> names, List<String> notes, int partitions) {
    static Read of(List<RowBlock> blocks, List<String> names, List<String> notes, int partitions) {
      double[] weights =
          blocks.stream()
              .map(RowBlock::weights)
              .filter(Objects::nonNull)
              .flatMapToDouble(Arrays::stream)
              .toArray();
      return new Read(dense(blocks), weights, names, notes, partitions);
    }

    Read is(double[]... expected) {
      assertArrayEquals(expected, rows);
      return this;
    }

    Read named(String... expected) {
      assertEquals(List.of(expected), names);
      return this;
    }

    Read noting(String words) {
      assertTrue(notes.stream().anyMatch(note -> note.contains(words)), notes.toString());
      return this;
    }
  }

  @AfterEach
  void restoreSplitSize() {
    TestSpark.context().hadoopConfiguration().unset(Splits.MAX_BYTES_KEY);
  }

  static void splitEvery(int bytes) {
    TestSpark.context().hadoopConfiguration().setInt(Splits.MAX_BYTES_KEY, bytes);
  }

  String write(String name, String text) {
    return write(name, text.getBytes(UTF_8));
  }

  String write(String name, byte[] bytes) {
    try {
      Path file = folder.resolve(name);
      Files.createDirectories(file.getParent());
      return Files.write(file, bytes).toString();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  static InputOptions options(String input, String... flags) {
    String[] all =
        Stream.concat(Stream.of("--input", input), Stream.of(flags)).toArray(String[]::new);
    return CommandLine.populateCommand(new InputFlags(), all).options();
  }

  static Read read(String input, String... flags) {
    try (Input in = Inputs.read(TestSpark.session(), options(input, flags))) {
      List<RowBlock> blocks = SparkFailures.unwrapping(() -> in.rows().blocks().collect());
      int[] columns = IntStream.range(0, width(blocks)).toArray();
      return Read.of(
          blocks, in.names().names(columns), in.notes(), in.rows().blocks().getNumPartitions());
    }
  }

  /** The result's names are the rows' ids. */
  static Read predict(ModelColumns model, String input, String... flags) {
    try (PredictionInput in =
        Inputs.readForPrediction(TestSpark.session(), options(input, flags), model)) {
      List<RowBlock> blocks = SparkFailures.unwrapping(() -> in.blocks().collect());
      List<String> ids =
          in.hasIds()
              ? blocks.stream().flatMap(b -> Stream.of(b.facts().ids())).toList()
              : List.of();
      return Read.of(blocks, ids, in.notes(), 0);
    }
  }

  static void refused(Executable reading, String... words) {
    String message = assertThrows(InvalidInputException.class, reading).getMessage();
    for (String word : words) {
      assertTrue(message.contains(word), "'" + word + "' is not in: " + message);
    }
  }

  /** Also checks what RowBlock promises. */
  static double[][] dense(List<RowBlock> blocks) {
    int width = width(blocks);
    List<double[]> rows = new ArrayList<>();
    for (RowBlock block : blocks) {
      assertEquals(block.starts()[block.rows()], block.values().length);
      for (int row = 0; row < block.rows(); row++) {
        double[] dense = new double[1 + width];
        dense[0] = block.labels()[row];
        int previous = -1;
        for (int entry = block.starts()[row]; entry < block.starts()[row + 1]; entry++) {
          assertTrue(block.columns()[entry] > previous && Double.isFinite(block.values()[entry]));
          previous = block.columns()[entry];
          dense[1 + previous] = block.values()[entry];
        }
        rows.add(dense);
      }
    }
    return rows.toArray(double[][]::new);
  }

  static int width(List<RowBlock> blocks) {
    return blocks.stream().mapToInt(RowBlock::width).max().orElse(0);
  }
}
