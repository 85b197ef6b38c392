package sparksmop.internal.io.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;

/**
 * The lines that begin in a range of a file, each in turn a slice of one buffer. A line ends with
 * LF, CR or CR LF, and the byte at {@link #end} is always CR or LF, so parsers need no bounds.
 */
public final class Lines implements AutoCloseable {
  private static final int FIRST_BUFFER_BYTES = 1 << 16;
  private static final long ONES = 0x0101010101010101L;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final TextFile file;
  private final Charset charset;
  private final InputStream in;
  private final long rangeEnd;
  private final int limit;

  private byte[] bytes = new byte[FIRST_BUFFER_BYTES];
  private long bufferOffset;
  private int filled;
  private int start;
  private int end;
  private int next;
  private boolean afterReturn;
  private boolean midLine;
  private long number;
  private long linesRead;

  /** The lines of a stream that begins a line, at this offset in the file. */
  Lines(TextFile file, InputStream in, long offset, long rangeEnd) {
    this.file = file;
    this.charset = file.charset();
    this.rangeEnd = rangeEnd;
    this.limit = file.options().lineLimit();
    this.bufferOffset = offset;
    this.in = in;
  }

  static Lines open(Storage storage, TextFile file, long rangeStart, long rangeEnd) {
    // The line that holds the byte before the range belongs to an earlier range.
    long offset = Math.max(0, rangeStart - 1);
    try {
      Lines lines = new Lines(file, file.open(storage, offset), offset, rangeEnd);
      lines.midLine = rangeStart > 0;
      return lines;
    } catch (IOException failure) {
      throw TextFile.damaged(failure, file.file());
    }
  }

  /** Shows a file's lines to a visitor until it returns false, and gives any fault its place. */
  public static void visit(Storage storage, TextFile file, Predicate<Lines> visitor) {
    try (Lines lines = open(storage, file, 0, Long.MAX_VALUE)) {
      try {
        boolean more = true;
        while (more && lines.next()) {
          more = visitor.test(lines);
        }
      } catch (BadValue fault) {
        throw lines.locate(fault);
      }
    }
  }

  /** Moves to the next line, if there is one. */
  boolean next() {
    if (midLine) {
      midLine = false;
      if (!next()) {
        return false;
      }
    }
    start = next;
    number = linesRead + 1;
    if (!hasMore() || bufferOffset + next >= rangeEnd) {
      return false;
    }
    start = next;
    readLine();
    // Joined files have byte-order marks in their middle too.
    if (bytes[start] == (byte) 0xef
        && bytes[start + 1] == (byte) 0xbb
        && bytes[start + 2] == (byte) 0xbf) {
      start += 3;
    }
    return true;
  }

  /** Joins the next line to this one, which may move in the buffer. False at the range's end. */
  public boolean extend() {
    if (!hasMore() || bufferOffset + next >= rangeEnd) {
      return false;
    }
    readLine();
    return true;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  /** The line's number from 1, if the range starts the file. */
  public long number() {
    return number;
  }

  /** Where the line begins in the file. */
  public long offset() {
    return bufferOffset + start;
  }

  /** Whether the range may end before the file does. */
  public boolean isPartial() {
    return rangeEnd != Long.MAX_VALUE;
  }

  /** The line's first characters. */
  public String text(int mostBytes) {
    return lenientText(start, start + Math.min(end - start, mostBytes));
  }

  /** A part of the buffer, with a stand-in for any byte that the encoding lacks. */
  public String lenientText(int from, int to) {
    return new String(bytes, from, to - from, charset);
  }

  /** A part of the buffer, or null where it is not in the file's encoding. */
  public @Nullable String decode(int from, int to) {
    String text = lenientText(from, to);
    boolean sound =
        text.indexOf('\ufffd') < 0
            || Arrays.equals(text.getBytes(charset), Arrays.copyOfRange(bytes, from, to));
    return sound ? text : null;
  }

  /** Whether the line holds nothing but blanks, or a comment that starts with this mark. */
  public boolean isBlankOr(char comment) {
    int at = start;
    while (bytes[at] == ' ' || bytes[at] == '\t') {
      at++;
    }
    return at == end || bytes[at] == comment;
  }

  InvalidInputException locate(BadValue fault) {
    return fault.at(file.name() + ", line " + number);
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private boolean hasMore() {
    if (afterReturn && (next < filled || fill()) && bytes[next] == '\n') {
      next++;
    }
    afterReturn = false;
    return next < filled || fill();
  }

  private void readLine() {
    boolean ended;
    do {
      next = lineEnd(next);
      if (next - start > limit) {
        throw new BadValue(
            "the line is longer than the limit of %s bytes. If the file is sound, raise"
                + " --max-line-length, and the memory with it",
            limit);
      }
      ended = next < filled;
    } while (!ended && fill());
    end = next;
    if (ended) {
      afterReturn = bytes[next++] == '\r';
    } else {
      bytes[end] = '\n';
    }
    linesRead++;
  }

  private int lineEnd(int from) {
    byte[] buffer = bytes;
    int at = from;
    for (; at <= filled - Long.BYTES; at += Long.BYTES) {
      long word = (long) WORDS.get(buffer, at);
      long ends = zeroBytes(word ^ (ONES * '\n')) | zeroBytes(word ^ (ONES * '\r'));
      if (ends != 0) {
        return at + Long.numberOfTrailingZeros(ends) / Byte.SIZE;
      }
    }
    while (at < filled && buffer[at] != '\n' && buffer[at] != '\r') {
      at++;
    }
    return at;
  }

  /** Sets the top bit of the lowest zero byte, and of none below it. */
  private static long zeroBytes(long word) {
    return (word - ONES) & ~word & (ONES << 7);
  }

  /** Reads more, keeping the current line and room for a line end. False at the file's end. */
  private boolean fill() {
    if (start > 0) {
      System.arraycopy(bytes, start, bytes, 0, filled - start);
      bufferOffset += start;
      filled -= start;
      next -= start;
      end -= start;
      start = 0;
    }
    if (filled > bytes.length / 2 && bytes.length < limit + FIRST_BUFFER_BYTES) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(2L * bytes.length, limit + FIRST_BUFFER_BYTES));
    }
    try {
      int count = in.readNBytes(bytes, filled, Math.min(bytes.length - 1 - filled, 1 << 18));
      filled += count;
      return count > 0;
    } catch (CharacterCodingException failure) {
      throw new BadValue(
          "the text after this point is cut off or is not %s. Name its encoding with --encoding",
          String.valueOf(file.encoding()));
    } catch (IOException failure) {
      throw TextFile.damaged(failure, file.file());
    }
  }
}
