package sparksmop.internal.generate;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import sparksmop.internal.matrix.rows.RowBlock;

/** Writes a problem as LIBSVM text that reads back as exactly its rows. */
public final class LibsvmWriter {
  /** A space, ten digits and a colon; then a sign, two digits, a point and six digits. */
  private static final int MAX_ENTRY_BYTES = 22;

  /** The longest text of a double, and a line end. */
  private static final int MAX_LABEL_BYTES = 26;

  /** Beyond this the one output stream sets the pace, and more blocks only take memory. */
  private static final int MAX_THREADS = 16;

  private final byte[] text;
  private final int entries;
  private int length;

  private LibsvmWriter(RowBlock block) {
    entries = block.values().length;
    text = new byte[MAX_ENTRY_BYTES * entries + MAX_LABEL_BYTES * block.rows()];
    for (int row = 0; row < block.rows(); row++) {
      for (byte character : Double.toString(block.labels()[row]).getBytes(US_ASCII)) {
        text[length++] = character;
      }
      for (int entry = block.starts()[row]; entry < block.starts()[row + 1]; entry++) {
        appendEntry(block.columns()[entry], block.values()[entry]);
      }
      text[length++] = '\n';
    }
  }

  /** Makes blocks on all cores and writes them in order. Returns the number of entries. */
  public static long write(Problem problem, OutputStream out) throws IOException {
    int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      Queue<CompletableFuture<LibsvmWriter>> pending = new ArrayDeque<>();
      long entries = 0;
      int started = 0;
      while (started < problem.blocks() || !pending.isEmpty()) {
        while (started < problem.blocks() && pending.size() <= threads) {
          int block = started++;
          pending.add(
              CompletableFuture.supplyAsync(() -> new LibsvmWriter(problem.block(block)), pool));
        }
        LibsvmWriter done = pending.remove().join();
        out.write(done.text, 0, done.length);
        entries += done.entries;
      }
      return entries;
    } finally {
      pool.shutdownNow();
    }
  }

  private void appendEntry(int column, double value) {
    text[length++] = ' ';
    appendNumber(column + 1);
    text[length++] = ':';
    if (value < 0) {
      text[length++] = '-';
    }
    int units = (int) Math.rint(Math.abs(value) * RowDistribution.RESOLUTION);
    appendNumber(units / RowDistribution.RESOLUTION);
    // The leading 1 keeps the fraction's zeros, and its place becomes the point.
    int point = length;
    appendNumber(RowDistribution.RESOLUTION + units % RowDistribution.RESOLUTION);
    text[point] = '.';
  }

  private void appendNumber(int number) {
    int digits = 1;
    for (long power = 10; power <= number; power *= 10) {
      digits++;
    }
    length += digits;
    for (int place = 1; place <= digits; place++) {
      text[length - place] = (byte) ('0' + number % 10);
      number /= 10;
    }
  }
}
