package sparksmop.internal.io.source;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;

/** Text files divided among tasks, in order. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class Splits {
  /** Hadoop's own setting for the most bytes that a task reads. */
  public static final String MAX_BYTES_KEY = "mapreduce.input.fileinputformat.split.maxsize";

  private static final long DEFAULT_MAX_BYTES = 128L << 20;

  /** Less than this is parsed sooner than another task starts. */
  private static final long MIN_BYTES = 4L << 20;

  /** An archive is dealt out where it is more than this many times a core's share of the input. */
  private static final double UNFAIR_SHARE = 1.5;

  private final Reading reading;
  private final JavaRDD<Part> parts;

  /** A split, with its bytes where another task has unpacked them. */
  record Part(Split split, @Nullable InputStream unpacked) {}

  public Splits(Reading reading, List<TextFile> files) {
    this(reading, files, file -> true);
  }

  /** A file for which {@code divisible} is false is read whole. */
  public Splits(Reading reading, List<TextFile> files, IntPredicate divisible) {
    this.reading = reading;
    long total = files.stream().mapToLong(file -> file.file().length()).sum();
    long taskBytes = taskBytes(total);
    double largest =
        Math.max(
            (double) taskBytes,
            UNFAIR_SHARE * (double) total / reading.context().defaultParallelism());
    List<JavaRDD<Part>> runs = new ArrayList<>();
    List<Split> splits = new ArrayList<>();
    for (int index = 0; index < files.size(); index++) {
      TextFile file = files.get(index);
      long length = file.file().length();
      if (file.isPlainArchive() && divisible.test(index) && (double) length > largest) {
        runs.add(tasks(splits, taskBytes));
        splits = new ArrayList<>();
        int count = (int) Math.min(DealtArchive.MOST_PARTS, (length - 1) / taskBytes + 1);
        runs.add(DealtArchive.deal(reading, new Split(file, index, 0, Long.MAX_VALUE), count));
        continue;
      }
      long step = file.isSplittable() && divisible.test(index) ? taskBytes : length;
      for (long start = 0; start < length; start += step) {
        splits.add(
            new Split(file, index, start, start + step < length ? start + step : Long.MAX_VALUE));
      }
    }
    runs.add(tasks(splits, taskBytes));
    parts = runs.stream().reduce(JavaRDD::union).orElseThrow();
  }

  public <T> JavaRDD<T> parse(LineParser.Factory<T> parsers) {
    Storage storage = reading.storage();
    return parts.flatMap(part -> part.split().read(storage, part.unpacked(), parsers));
  }

  /** How many lines of each split of one file a filter picks, by the split's start. */
  public SortedMap<Long, Long> countLines(Split.Filter filter) {
    Storage storage = reading.storage();
    return new TreeMap<>(
        parts
            .mapToPair(
                part ->
                    new Tuple2<>(
                        part.split().start(),
                        part.split().countLines(storage, part.unpacked(), filter)))
            .collectAsMap());
  }

  /** The splits travel in the closure, since Kryo cannot carry records as an RDD's data. */
  private JavaRDD<Part> tasks(List<Split> splits, long taskBytes) {
    List<List<Split>> tasks = new ArrayList<>();
    long taken = 0;
    for (Split split : splits) {
      long bytes = Math.min(split.end(), split.file().file().length()) - split.start();
      if (tasks.isEmpty() || taken + bytes > taskBytes) {
        tasks.add(new ArrayList<>());
        taken = 0;
      }
      tasks.get(tasks.size() - 1).add(split);
      taken += bytes;
    }
    if (tasks.isEmpty()) {
      return reading.context().emptyRDD();
    }
    return reading
        .context()
        .parallelize(
            new ArrayList<>(IntStream.range(0, tasks.size()).boxed().toList()), tasks.size())
        .flatMap(task -> tasks.get(task).stream().map(split -> new Part(split, null)).iterator());
  }

  /** A size that gives every core the same number of tasks. */
  private long taskBytes(long total) {
    long most = reading.storage().configuration().getLongBytes(MAX_BYTES_KEY, DEFAULT_MAX_BYTES);
    most = Math.max(1, Math.min(most, Math.max(total, MIN_BYTES)));
    int cores = reading.context().defaultParallelism();
    long rounds = total / most / cores + 1;
    return Math.min(most, Math.max(MIN_BYTES, total / (rounds * cores) + 1));
  }
}
