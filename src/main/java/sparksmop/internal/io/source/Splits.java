package sparksmop.internal.io.source;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;

/** Text files divided among tasks, in order. */
public final class Splits {
  /** Hadoop's own setting for the most bytes that a task reads. */
  public static final String MAX_BYTES_KEY = "mapreduce.input.fileinputformat.split.maxsize";

  private static final long DEFAULT_MAX_BYTES = 128L << 20;

  /** Less than this is parsed sooner than another task starts. */
  private static final long MIN_BYTES = 4L << 20;

  private final Reading reading;
  private final ArrayList<Split> splits = new ArrayList<>();

  /** Task t reads the splits from firstSplit[t] up to firstSplit[t + 1]. */
  private final int[] firstSplit;

  public Splits(Reading reading, List<TextFile> files) {
    this(reading, files, file -> true);
  }

  /** A file for which {@code divisible} is false is read whole. */
  public Splits(Reading reading, List<TextFile> files, IntPredicate divisible) {
    this.reading = reading;
    long taskBytes = taskBytes(files.stream().mapToLong(file -> file.file().length()).sum());
    IntStream.Builder firsts = IntStream.builder().add(0);
    long taken = 0;
    for (int index = 0; index < files.size(); index++) {
      TextFile file = files.get(index);
      long length = file.file().length();
      long step = file.isSplittable() && divisible.test(index) ? taskBytes : length;
      for (long start = 0; start < length; start += step) {
        long bytes = Math.min(step, length - start);
        if (taken > 0 && taken + bytes > taskBytes) {
          firsts.add(splits.size());
          taken = 0;
        }
        taken += bytes;
        long end = start + step < length ? start + step : Long.MAX_VALUE;
        splits.add(new Split(file, index, start, end));
      }
    }
    firstSplit = firsts.add(splits.size()).build().toArray();
  }

  public List<Split> all() {
    return splits;
  }

  public <T> JavaRDD<T> parse(LineParser.Factory<T> parsers) {
    Storage storage = reading.storage();
    return each().flatMap(split -> split.read(storage, parsers));
  }

  /** How many lines of each split a filter picks. */
  public List<Long> countLines(Split.Filter filter) {
    Storage storage = reading.storage();
    return each().map(split -> split.countLines(storage, filter)).collect();
  }

  /** The splits travel in the closure, since Kryo cannot carry records as an RDD's data. */
  private JavaRDD<Split> each() {
    Plan plan = new Plan(splits, firstSplit);
    int tasks = firstSplit.length - 1;
    return reading
        .context()
        .parallelize(new ArrayList<>(IntStream.range(0, tasks).boxed().toList()), tasks)
        .flatMap(task -> plan.of(task).iterator());
  }

  /** A size that gives every core the same number of tasks. */
  private long taskBytes(long total) {
    long most = reading.storage().configuration().getLongBytes(MAX_BYTES_KEY, DEFAULT_MAX_BYTES);
    most = Math.max(1, Math.min(most, Math.max(total, MIN_BYTES)));
    int cores = reading.context().defaultParallelism();
    long rounds = total / most / cores + 1;
    return Math.min(most, Math.max(MIN_BYTES, total / (rounds * cores) + 1));
  }

  private record Plan(List<Split> splits, int[] firstSplit) implements Serializable {
    List<Split> of(int task) {
      return splits.subList(firstSplit[task], firstSplit[task + 1]);
    }
  }
}
