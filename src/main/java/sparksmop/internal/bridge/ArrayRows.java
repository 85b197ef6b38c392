package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.store.ResultJson;

/**
 * Reads a request's rows: the arrays that its "rowArrays" names, a vector for each label, and the
 * matrix in slices of rows. A sparse slice is three arrays, as in CSR; a dense one is in row order.
 */
final class ArrayRows {
  private final List<RowBlock> blocks = new ArrayList<>();
  private final List<double[]> labels = new ArrayList<>();
  private final Map<String, double[]> byRow = new HashMap<>();
  private final List<String> strata;

  /** Where the rows give places among the cells of a column, the group of each such cell. */
  private final long @Nullable [] foldGroups;

  private final RowBlockBuilder builder;
  private final int rows;
  private final int width;
  private int row;

  private ArrayRows(JsonNode header, MessageFraming frames, @Nullable FoldColumn foldBy)
      throws IOException {
    foldGroups = foldBy == null ? null : groups(foldBy, header.required("foldCells"));
    for (JsonNode name : header.required("rowArrays")) {
      byRow.put(name.asText(), frames.doubles());
    }
    while (labels.size() < header.required("labels").size()) {
      labels.add(frames.doubles());
    }

    strata = ResultJson.each(header.path("strata"), name -> LevelName.of(name.asText()));
    rows = labels.get(0).length;
    width = header.required("columns").asInt();
    builder = new RowBlockBuilder(byRow.containsKey("weights"), () -> "the row at index " + row);
  }

  static List<RowBlock> read(JsonNode header, MessageFraming frames, @Nullable FoldColumn foldBy)
      throws IOException {
    ArrayRows reader = new ArrayRows(header, frames, foldBy);
    while (reader.row < reader.rows) {
      if (header.required("sparse").asBoolean()) {
        reader.addSparse(frames.ints(), frames.ints(), frames.doubles());
      } else {
        reader.addDense(frames.doubles());
      }
    }
    return reader.blocks;
  }

  /** Python has put each row's columns in order, so most slices become a block with no copy. */
  private void addSparse(int[] starts, int[] columns, double[] values) {
    boolean asItIs = areFiniteAndNotZero(values);
    for (int i = 1; i < starts.length; i++) {
      for (int entry = starts[i - 1]; !asItIs && entry < starts[i]; entry++) {
        builder.add(columns[entry], values[entry]);
      }
      endRow();
    }
    RowBlock built = builder.build(width);
    blocks.add(asItIs ? new RowBlock(built.facts(), starts, columns, values, width) : built);
  }

  private static boolean areFiniteAndNotZero(double[] values) {
    for (double value : values) {
      if (value == 0 || !Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  private static long[] groups(FoldColumn foldBy, JsonNode cells) {
    try {
      return ResultJson.each(cells, cell -> foldBy.group(cell.asText())).stream()
          .mapToLong(group -> group)
          .toArray();
    } catch (BadValue notATime) {
      throw new InvalidInputException("column " + notATime.getMessage(), notATime);
    }
  }

  private void addDense(double[] values) {
    for (int start = 0; start < values.length; start += width) {
      for (int column = 0; column < width; column++) {
        builder.add(column, values[start + column]);
      }
      endRow();
      if (builder.isFull() || row == rows) {
        blocks.add(builder.build(width));
      }
    }
  }

  private void endRow() {
    for (int label = 0; label < labels.size(); label++) {
      builder.facts().label(label, labels.get(label)[row]);
    }
    RowFacts.Builder facts = builder.facts();
    cell("foldGroups")
        .ifPresent(
            group -> facts.foldGroup(foldGroups == null ? (long) group : foldGroups[(int) group]));
    cell("offsets").ifPresent(facts::offset);
    cell("events").ifPresent(facts::event);
    cell("strata").ifPresent(number -> facts.stratum(strata.get((int) number)));
    builder.endRow(cell("weights").orElse(1));
    row++;
  }

  private OptionalDouble cell(String array) {
    double[] values = byRow.get(array);
    return values == null ? OptionalDouble.empty() : OptionalDouble.of(values[row]);
  }
}
