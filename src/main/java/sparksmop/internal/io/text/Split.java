package sparksmop.internal.io.text;

import java.io.InputStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.function.Predicate;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;

/**
 * The lines of a file that begin in a range of bytes.
 *
 * @param fileIndex the file's place among those of the input
 * @param end Long.MAX_VALUE for a file's last split
 */
public record Split(TextFile file, int fileIndex, long start, long end) implements Serializable {

  /** Picks lines. */
  @FunctionalInterface
  public interface Filter extends Predicate<Lines>, Serializable {}

  public long countLines(Storage storage, Filter filter) {
    return countLines(storage, null, filter);
  }

  /** The split's bytes are read from the file, unless another task has unpacked them. */
  public long countLines(Storage storage, @Nullable InputStream unpacked, Filter filter) {
    long count = 0;
    try (Lines lines = lines(storage, unpacked)) {
      while (lines.next()) {
        count += filter.test(lines) ? 1 : 0;
      }
    } catch (BadValue fault) {
      throw fault.at(file.name());
    }
    return count;
  }

  public <T> Iterator<T> read(Storage storage, LineParser.Factory<T> parsers) {
    return read(storage, null, parsers);
  }

  /** The split's bytes are read from the file, unless another task has unpacked them. */
  public <T> Iterator<T> read(
      Storage storage, @Nullable InputStream unpacked, LineParser.Factory<T> parsers) {
    LineParser<T> parser = parsers.open(this);
    Lines lines = lines(storage, unpacked);
    TaskContext task = TaskContext.get();
    if (task != null) {
      task.addTaskCompletionListener((TaskCompletionListener) ended -> lines.close());
    }
    return parser
        .batches()
        .filledBy(
            () -> {
              try {
                if (lines.next()) {
                  parser.parse(lines);
                  return true;
                }
                lines.close();
                return false;
              } catch (BadValue fault) {
                lines.close();
                throw start == 0 ? lines.locate(fault) : firstFault(storage, parsers, fault);
              }
            });
  }

  /**
   * Line numbers are unknown within a later split, so this reads the file again from its top. That
   * also makes every failing task report the same, earliest fault.
   */
  private <T> InvalidInputException firstFault(
      Storage storage, LineParser.Factory<T> parsers, BadValue fault) {
    Iterator<T> batches = new Split(file, fileIndex, 0, end).read(storage, parsers);
    TaskContext task = TaskContext.get();
    while (!(task != null && task.isInterrupted()) && batches.hasNext()) {
      batches.next();
    }
    return fault.at(
        "%s, after byte %s (if a quoted cell has a line break there, pass --multiline)"
            .formatted(file.name(), start));
  }

  private Lines lines(Storage storage, @Nullable InputStream unpacked) {
    return unpacked == null
        ? Lines.open(storage, file, start, end)
        : new Lines(file, unpacked, start, end);
  }
}
