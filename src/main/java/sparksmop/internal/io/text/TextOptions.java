package sparksmop.internal.io.text;

import java.io.Serializable;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/**
 * How text files are written. Whatever is null is recognised from each file.
 *
 * @param headerLine the line of a CSV header, from 1; 0 where there is no header
 * @param maxLineLength in bytes
 * @param multiline whether quoted cells may hold line breaks anywhere, so that files cannot be
 *     split
 */
public record TextOptions(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Character decimal,
    @Nullable Integer headerLine,
    @Nullable Integer maxLineLength,
    boolean multiline)
    implements Serializable {

  public static final TextOptions DEFAULTS = new TextOptions(null, null, null, null, null, false);

  private static final int LONGEST_LINE = 1 << 30;

  /** A line takes several times its length once parsed, and several tasks share a heap. */
  private static final int HEAP_SHARE = 32;

  public TextOptions {
    require(encoding == null || isKnown(encoding), "--encoding", "a known encoding", encoding);
    require(
        delimiter == null || isSeparator(delimiter),
        "--delimiter",
        "a tab, a space or an ASCII punctuation mark that is no part of a number",
        delimiter);
    require(decimal == null || decimal == '.' || decimal == ',', "--decimal", ". or ,", decimal);
    require(headerLine == null || headerLine >= 0, "--header-line", "0 or more", headerLine);
    require(
        maxLineLength == null || (maxLineLength > 0 && maxLineLength <= LONGEST_LINE),
        "--max-line-length",
        "from 1 to " + LONGEST_LINE,
        maxLineLength);
  }

  /** The longest line that this JVM will read. */
  public int lineLimit() {
    return maxLineLength != null
        ? maxLineLength
        : (int) Math.min(LONGEST_LINE, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
  }

  public static boolean isSeparator(char mark) {
    return mark < 127 && !Character.isLetterOrDigit(mark) && "\"\r\n.+-".indexOf(mark) < 0;
  }

  private static boolean isKnown(String encoding) {
    try {
      return Charset.isSupported(encoding);
    } catch (IllegalArgumentException malformedName) {
      return false;
    }
  }

  private static void require(boolean holds, String flag, String rule, @Nullable Object value) {
    if (!holds) {
      throw new InvalidInputException(flag + " must be " + rule + ", but is '" + value + "'");
    }
  }
}
