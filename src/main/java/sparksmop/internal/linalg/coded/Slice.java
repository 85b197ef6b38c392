package sparksmop.internal.linalg.coded;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Parallel;

/** The vectors at [from, to), which one core takes. */
record Slice(int from, int to) {
  /** Does the work for all of the vectors, on several cores if that pays. */
  static void forEach(SharedVector[] vectors, Consumer<Slice> work) {
    int parts = Parallel.parts((long) vectors.length * vectors[0].length());
    Parallel.forEach(parts, part -> work.accept(of(part, parts, vectors.length)));
  }

  /** The same where each slice gives a vector of the rows. They come in a fixed order. */
  static <T> List<T> map(int count, int rows, Function<Slice, T> work) {
    int parts = Parallel.partsOfSum((long) count * rows, rows);
    return parts == 1
        ? List.of(work.apply(new Slice(0, count)))
        : IntStream.range(0, parts)
            .parallel()
            .mapToObj(part -> work.apply(of(part, parts, count)))
            .toList();
  }

  private static Slice of(int part, int parts, int count) {
    return new Slice(
        (int) ((long) count * part / parts), (int) ((long) count * (part + 1) / parts));
  }

  SharedVector[] of(SharedVector[] vectors) {
    return Arrays.copyOfRange(vectors, from, to);
  }

  double[] of(double[] numbers) {
    return Arrays.copyOfRange(numbers, from, to);
  }
}
